import datetime
import io

import numpy as np
import openpyxl
import pytest

from reliefroute import examples
from reliefroute.formats import read

CLEAN = """name,lat,lon,demand,weight,service
Depot,37.05944,37.3825,0,0,0
São Paulo,37.5,-38.25,1200,290883,2.5
Zürich,38.125,36.5,35,1039613,10
"""
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def cells(numbers_as_text=False):
    header, *rows = (line.split(",") for line in CLEAN.splitlines())
    return [header, *([name, *(rest if numbers_as_text else map(float, rest))] for name, *rest in rows)]


AS_PEOPLE_SAVE = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "code page": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("ü", "u\u0308"),
    "decimal commas": SEMICOLONS,
    "points for thousands": SEMICOLONS.replace("1200", "1.200").replace("290883", "290.883"),
    "spaces for thousands": SEMICOLONS.replace("1200", "1\xa0200").replace("1039613", "1 039 613"),
    "commas for thousands": CLEAN.replace("1200", '"1,200"').replace("1039613", '"10,39,613"'),
    "declared separator": "sep=;\n" + SEMICOLONS,
    "title and empty rows": 'Towns, by name\n"Source: a, b",,\n\n' + CLEAN.replace("\n", "\n,,,\n\n"),
    "stray spaces": CLEAN.replace(",", " ,\xa0 "),
    "aligned text": CLEAN.replace(",", "   "),
    "markdown": "".join(f"| {line.replace(',', ' | ')} |\n|---|:--:|\n" for line in CLEAN.splitlines()),
    "other headings": CLEAN.replace("name,lat,lon", "Town,Latitude (°N),LNG").replace(
        "service", "ServiceTime"
    ),
    "unknown heading for names": CLEAN.replace("name", "Ortschaft"),
    "other order": "\n".join(",".join(line.split(",")[::-1]) for line in CLEAN.splitlines()),
    "repeated header and comment": CLEAN.replace("Zürich", CLEAN.splitlines()[0] + "\n# more\nZürich"),
    "row of totals": CLEAN + "Total,,,1235,1330496,12.5\n",
    "empty amounts for the depot": CLEAN.replace("0,0,0", ",,"),
    "degrees and minutes": CLEAN.replace("37.5,-38.25", "37°30'N,38°15′00″ W"),
    "workbook": workbook(Notes=[["Read me"]], Towns=[["Title"], [], *cells()]),
    "workbook of text": workbook(Towns=[[None, *row] for row in cells(numbers_as_text=True)]),
}


@pytest.mark.parametrize("form", AS_PEOPLE_SAVE)
def test_a_table_reads_the_same_however_it_was_saved(saved, form):
    instance = read(saved(AS_PEOPLE_SAVE[form]))
    assert instance.names == ("Depot", "São Paulo", "Zürich")
    assert instance.coordinates.tolist() == [[37.3825, 37.05944], [-38.25, 37.5], [36.5, 38.125]]
    assert instance.demands.tolist() == [0, 1200, 35]
    assert instance.weights.tolist() == [0, 290883, 1039613]
    assert instance.service.tolist() == [0, 2.5, 10]


def test_latitude_and_longitude_give_great_circle_kilometres_or_minutes(saved):
    path = saved("name,lat,lon\nA,0,179.5\nB,0,-179.5\nPole,90,0\n")
    degree = 6371.0088 * np.pi / 180
    assert read(path).times[0] == pytest.approx([0, degree, 90 * degree])
    assert read(path, speed=30).times[0, 1] == pytest.approx(2 * degree)
    assert read(path, "nearest", speed=30).times[0, 1] == 222


def test_x_and_y_give_unrounded_straight_lines(saved):
    assert read(saved("y,x\n0,0\n1,1\n")).times[0, 1] == 2**0.5


def test_the_notes_say_which_columns_were_used_and_which_ignored():
    used, ignored = read(examples.path("gulf-coast")).notes[:2]
    assert used == "columns used: name, lat as latitude, lon as longitude"
    assert ignored.startswith("columns ignored: population")


@pytest.mark.parametrize("example", ["gulf-coast", "southeast-turkiye"])
def test_real_towns_raise_no_doubt(example):
    assert read(examples.path(example), speed=50, weight_column="population").warnings == ()


def test_only_a_named_column_weights_the_sites():
    path = examples.path("southeast-turkiye")
    assert read(path).weights[1] == 1
    assert read(path, weight_column="Population").weights[1] == 290883


def test_a_named_depot_moves_to_the_front_whatever_its_case_and_accents(saved):
    first, moved = read(saved(CLEAN)), read(saved(CLEAN), depot="zurich")
    assert moved.names == ("Zürich", "Depot", "São Paulo")
    assert (moved.times == first.times[np.ix_([2, 0, 1], [2, 0, 1])]).all()
    assert moved.demands.tolist() == [0, 0, 1200]


def test_service_times_follow_the_unit_in_their_heading(saved):
    path = saved(CLEAN.replace("service", "Service (h)"))
    assert read(path, speed=50).service.tolist() == [0, 150, 600]
    assert "--speed" in read(path).warnings[0]


def test_a_comma_after_a_space_for_thousands_is_the_decimal_mark(saved):
    assert read(saved("x;y\n0;0\n1 000,125;0\n")).times[0, 1] == 1000.125


def test_a_town_called_total_is_kept(saved):
    assert read(saved("name,x,y\nA,1,1\nB,2,2\nTotal,5,3\n")).names[-1] == "Total"


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [("name;x;y\nA;0;0\nB;1.250;0\n", 1.25, 1250), ('name,x,y\nA,0,0\nB,"1,250",0\n', 1250, 1.25)],
)
def test_a_number_that_reads_two_ways_is_refused_until_an_option_settles_it(
    saved, refusal, text, point, comma
):
    error = refusal(saved(text))
    assert (error.line, "--decimal" in error.cause) == (3, True)
    assert read(saved(text), decimal="point").times[0, 1] == point
    assert read(saved(text), decimal="comma").times[0, 1] == comma


def test_a_point_between_tabs_is_decimal_with_a_warning_and_between_commas_without(saved):
    tabs, commas = (read(saved("x,y\n0,0\n1.250,0\n".replace(",", mark))) for mark in "\t,")
    assert tabs.times[0, 1] == commas.times[0, 1] == 1.25
    assert "--decimal" in tabs.warnings[0]
    assert commas.warnings == ()


def test_a_second_sheet_of_places_is_mentioned_and_can_be_chosen(saved):
    path = saved(workbook(North=cells(), South=cells()[:3]), "book.xlsx")
    assert any("--sheet" in warning for warning in read(path).warnings)
    assert read(path, sheet="south").sites == 1


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (CLEAN.replace("37.5", ""), 3, "latitude of 'São Paulo' is empty"),
        (CLEAN.replace("37.5", "137.5"), 3, "from -90 to 90"),
        (CLEAN.replace("37.5", "37.5 E"), 3, "not a number"),
        (CLEAN.replace("1200", "-3"), 3, "demand"),
        (CLEAN.replace("1200", "NaN"), 3, "'NaN'"),
        (CLEAN.replace("1200", ""), 3, "is empty"),
        (CLEAN.replace("1200", "1,200"), 3, "7 cells"),
        (CLEAN.replace("São", '"São'), 3, "quotation mark"),
        ('x,y,note\n0,0,\n1,1,"open\n2,2,\n3,3,shut"\n', 3, "quotation mark"),
        ("name;x;y\nA;1,5;0\nB;2.5;0\n", 3, "--decimal"),
        ("name x y demand\nA 0 0 0\nB 1 2 1 200\n", 3, "5 cells"),
        ("name,lat,latitude,lon\nA,1,2,3\nB,1,2,3\n", 1, "both give the latitude"),
        ("name,lat,height\nA,1,2\nB,1,2\n", 1, "'height'"),
        ("name,x,y\nA,0,0\n", 1, "at least one site"),
        (workbook(A=[["x", "y"], [0, 0], [datetime.date(2020, 3, 1), 1]]), 3, "not a number"),
        (CLEAN.encode().replace(b"Depot", b"D\xe9pot"), 2, "--encoding"),
    ],
    ids=lambda value: "" if len(str(value)) > 34 or "\n" in str(value) else None,
)
def test_a_fault_is_named_with_its_file_and_line(saved, refusal, text, line, cause):
    path = saved(text)
    message = str(refusal(path))
    assert message.startswith(f"{path}, line {line}: ")
    assert cause in message


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("", {}, "empty"),
        ("1,10,20\n2,30,40\n3,50,60\n", {}, "columns headed"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), {}, "not text"),
        (b"\xd0\xcf\x11\xe0 and so on", {}, ".xlsx"),
        (workbook(A=cells())[:-40], {}, "damaged"),
        (CLEAN, {"depot": "Zurch"}, "'Zürich'"),
        (CLEAN.replace("Depot", "Zürich"), {"depot": "Zürich"}, "2 places"),
        (CLEAN, {"weight_column": "people"}, "'people'"),
        (CLEAN, {"encoding": "klingon"}, "'klingon'"),
        (CLEAN, {"encoding": "ascii"}, "not valid ascii"),
        (CLEAN, {"speed": 0}, "speed"),
        (CLEAN, {"decimal": "dash"}, "'dash'"),
    ],
    ids=lambda value: "" if len(str(value)) > 20 else None,
)
def test_an_unusable_file_or_option_is_refused_with_its_cause(saved, refusal, content, options, cause):
    assert cause in str(refusal(saved(content), **options))


def test_a_missing_file_and_a_folder_are_refused(tmp_path, refusal):
    assert "no such file" in str(refusal(tmp_path / "absent.csv"))
    assert "folder" in refusal(tmp_path).cause
