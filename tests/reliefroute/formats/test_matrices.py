import io
import json
import math
import re

import openpyxl
import pytest

from reliefroute.formats import read

PLACES = "name,lat,lon\nDepot,0,0\nBahçe,0,1\nOld Town,1,0\n"
TIMES = [[0, 1200.5, 20], [11, 0, 7], [21, 22.5, 0]]
BARE = "0,1200.5,20\n11,0,7\n21,22.5,0\n"
LABELLED = ",Depot,Bahçe,Old Town\nDepot,0,1200.5,20\nBahçe,11,0,7\nOld Town,21,22.5,0\n"
WAYPOINTS = [{"name": "durations", "location": point} for point in ([0, 0], [1, 0], [0, 1])]


def osrm(**fields):
    answer = {"code": "Ok", "sources": WAYPOINTS, "durations": TIMES, "destinations": WAYPOINTS}
    return json.dumps({key: value for key, value in (answer | fields).items() if value is not None})


FORMS = {
    "bare": BARE,
    "spaces": BARE.replace(",", "  "),
    "decimal commas": BARE.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "decimal commas and tabs": BARE.replace(",", "\t").replace(".", ","),
    "empty diagonal": ",1200.5,20\n11,,7\n21,22.5,\n",
    "large diagonal": "9999,1200.5,20\n11,9999,7\n21,22.5,9999\n",
    "labelled": LABELLED,
    "title, corner and margin": "Minutes by road\n\n"
    + "".join(f",{line}\n" for line in ("from" + LABELLED).splitlines()),
    "no corner": LABELLED[1:],
    "column labels only": "Depot,Bahçe,Old Town\n" + BARE,
    "row labels only": LABELLED.partition("\n")[2],
    "shuffled": "from,OLD TOWN,Depot,Bahce\nBahçe,7,11,0\nOld Town,0,21,22.5\nDepot,20,0,1200.5\n",
    "more places": ",Far,Depot,Bahçe,Old Town\nFar,0,,1,1\n"
    "Depot,,0,1200.5,20\nBahçe,1,11,0,7\nOld Town,1,21,22.5,0\n",
    "totals and remarks": LABELLED.replace("\n", ",note\n") + "Total,32,1223,27\n",
    "labels on the right": "Depot,Bahçe,Old Town,\n0,1200.5,20,Depot\n11,0,7,Bahçe\n21,22.5,0,Old Town\n",
    "counted by pandas": ",0,1,2\n0,0,1200.5,20\n1,11,0,7\n2,21,22.5,0\n",
    "OSRM": osrm(distances=[[0, 1, 1]] * 3),
    "OSRM indented": json.dumps(json.loads(osrm()), indent=2),
    "list of lists": json.dumps(TIMES),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_matrix_reads_the_same_in_each_form(saved, form):
    instance = read(saved(PLACES), matrix=saved(FORMS[form], "matrix"))
    assert (instance.times.tolist(), instance.warnings) == (TIMES, ())


@pytest.mark.parametrize("form", FORMS)
def test_inf_is_a_missing_leg_in_each_form(saved, form):
    content = re.sub(r"22[.,]5", "Inf" if form[:4] not in ("OSRM", "list") else "null", FORMS[form])
    instance = read(saved(PLACES), matrix=saved(content, "matrix"))
    assert (instance.times.tolist(), instance.warnings) == ([*TIMES[:2], [21, math.inf, 0]], ())
    assert "1 leg(s) have no road, and cannot be driven" in instance.notes


@pytest.mark.parametrize("form", ["bare", "labelled", "shuffled", "counted by pandas"])
@pytest.mark.parametrize("cell", ["", "NA", "null", "-"])
def test_a_cell_without_a_number_is_a_missing_leg_with_a_warning(saved, form, cell):
    instance = read(saved(PLACES), matrix=saved(FORMS[form].replace("22.5", cell), "matrix"))
    assert instance.times.tolist() == [*TIMES[:2], [21, math.inf, 0]]
    assert f"from 'Old Town' to 'Bahçe' is {cell or 'empty'}, so that leg cannot" in instance.warnings[0]


@pytest.mark.parametrize("cell", ["inf", "∞", "no road", ""])
@pytest.mark.parametrize("labelled", [True, False])
def test_a_one_way_ring_stays_one_way_although_most_of_it_is_missing(saved, cell, labelled):
    ring = [[0 if j == i else 5 + i if j == (i + 1) % 5 else math.inf for j in range(5)] for i in range(5)]
    rows = [[str(leg).replace("inf", cell) for leg in row] for row in ring]
    if labelled:
        rows = [["", *"ABCDE"], *([name, *row] for name, row in zip("ABCDE", rows, strict=True))]
    matrix = saved("".join(",".join(row) + "\n" for row in rows), "matrix")
    assert read(saved("name\nA\nB\nC\nD\nE\n"), matrix=matrix).times.tolist() == ring
    assert read(matrix).times.tolist() == ring


@pytest.mark.parametrize("form", ["bare", "labelled", "counted by pandas", "empty diagonal", "OSRM"])
def test_a_matrix_needs_no_list_of_places(saved, form):
    assert read(saved(FORMS[form])).times.tolist() == TIMES


@pytest.mark.parametrize("corner", ["", "id"])
def test_labels_that_are_numbers_are_matched_by_name(saved, corner):
    matrix = saved(f"{corner},3,1,2\n3,0,21,22.5\n1,20,0,1200.5\n2,7,11,0\n", "matrix")
    assert read(saved("id,demand\n1,0\n2,5\n3,5\n"), matrix=matrix).times.tolist() == TIMES


def test_places_called_x_and_y_do_not_make_a_matrix_a_table_of_places(saved):
    assert read(saved(",X,Y,Z\nX,0,1200.5,20\nY,11,0,7\nZ,21,22.5,0\n")).times.tolist() == TIMES


@pytest.mark.parametrize("form", ["bare", "shuffled", "OSRM"])
def test_the_matrix_follows_a_named_depot(saved, form):
    instance = read(saved(PLACES), matrix=saved(FORMS[form], "matrix"), depot="Old Town")
    assert instance.times.tolist() == [[0, 21, 22.5], [20, 0, 1200.5], [7, 11, 0]]


def test_one_workbook_may_hold_both_the_places_and_the_matrix(saved):
    book = openpyxl.Workbook()
    for row in [["name", "demand"], ["A", 0], ["B", 1], ["C", 2]]:
        book.active.append(row)
    times = book.create_sheet("Times")
    for row in [[None, *"ABC"], *([name, *row] for name, row in zip("ABC", TIMES, strict=True))]:
        times.append(row)
    book.save(buffer := io.BytesIO())
    path = saved(buffer.getvalue(), "book.xlsx")
    assert read(path, matrix=path).times.tolist() == TIMES


def test_a_router_gives_seconds_or_else_kilometres(saved):
    assert read(saved(osrm())).unit == "s"
    distances = read(saved(osrm(durations=None, distances=TIMES)))
    assert (distances.unit, distances.times[0, 2]) == ("km", 0.02)


def test_places_in_another_order_than_the_router_had_them_earn_a_warning(saved):
    matrix = saved(osrm(sources=WAYPOINTS[::-1], destinations=WAYPOINTS[::-1]), "matrix")
    assert "in this order" in read(saved(PLACES), matrix=matrix).warnings[0]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (BARE.replace(",7", ""), 2, "the row of 'Bahçe' is cut short"),
        (LABELLED.replace(",22.5,0", ""), 4, "the row of 'Old Town' is cut short"),
        (LABELLED.replace("22.5", "-inf"), 4, "from 'Old Town' to 'Bahçe' is not a number"),
        (LABELLED.replace("22.5", "-1"), 4, "from 'Old Town' to 'Bahçe' must be from 0"),
        (LABELLED.replace("22.5", "22,5"), 4, "more cells"),
        (osrm().replace("22.5", ""), 1, "from 'Old Town' to 'Bahçe' is empty"),
        (osrm().replace("22.5", "NaN"), 1, "from 'Old Town' to 'Bahçe' is not a number"),
        (BARE.replace("22.5", "22,5"), 3, "4 times"),
        ("0;1.200;2\n1;0;2\n1;2;0\n", 1, "--decimal"),
        (BARE + "1,2,3\n1,2,3\n", 1, "square"),
        ("0,1\n1,0\n", None, "for 2 places"),
        ("0,1,2,3\n1,0,2,3\n2,2,0,3\n3,3,3,0\n", None, "for 4 places"),
        (LABELLED.replace("Old", "New"), None, "no row labelled 'Old Town'"),
        (osrm(code="TooBig", message="Too many table coordinates"), None, "TooBig"),
        (osrm(durations=None), None, '"durations"'),
        (osrm(destinations=WAYPOINTS[::-1]), None, "destinations differ"),
        (osrm()[:-1], 1, "not valid JSON"),
    ],
    ids=lambda value: "" if "\n" in str(value) or "{" in str(value) else None,
)
def test_a_fault_is_named_with_the_matrix_file_and_the_pair(saved, refusal, text, line, cause):
    matrix = saved(text, "matrix")
    error = refusal(saved(PLACES), matrix=matrix)
    assert cause in error.cause
    assert (error.file, error.line) == (matrix, line)


def test_a_speed_is_refused_for_legs_that_are_times_already(saved, refusal):
    assert "--speed" in refusal(saved(osrm()), speed=50).cause
