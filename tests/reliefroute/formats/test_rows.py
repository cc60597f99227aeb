"""A row that holds data is a place, a refusal or a warning, and never lost in silence."""

import io
import zipfile

import pytest

from reliefroute.formats import read
from tests.reliefroute.formats.samples import LOADS, NAMES, matrix, only, places, text, workbook


def with_row(row, at=3):
    rows = places()
    rows.insert(at, row)
    return rows


@pytest.mark.parametrize("position", [[49.1, 36.1], ["49°6'N", "36°6'E"], ["49 6 0 N", "36 6 0 E"]])
def test_a_name_may_begin_with_a_hash(saved, position):
    instance = read(saved(text(with_row(["#2 Shelter", *position]))))
    assert (instance.names[2], instance.warnings) == ("#2 Shelter", ())


def test_a_row_that_may_have_been_commented_out_is_read_with_a_warning(saved):
    assert "read as a place" in only(read(saved(text(with_row(["# Old camp", 49.1, 36.1])))).warnings)


def test_a_list_of_names_alone_may_have_one_with_a_hash(saved):
    names = [*NAMES[:5], "#2 Shelter"]
    path = saved("name\n# as of March\n" + "\n".join(names))
    assert read(path, matrix=saved(text(matrix(labels=names)), "matrix")).names == tuple(names)


@pytest.mark.parametrize("remark", ["# checked in March", "# north, then south", "Source: field teams"])
def test_a_remark_is_left_out_with_a_note(saved, remark):
    instance = read(saved(text(places()) + remark))
    assert (instance.names, instance.warnings) == (NAMES, ())
    assert "line 8" in instance.notes[-1]


def test_a_hash_name_without_a_position_is_left_out_with_a_warning(saved):
    assert "'#2 Shelter' on line 4" in only(read(saved(text(with_row(["#2 Shelter", "", ""])))).warnings)


def test_rows_that_were_sorted_above_the_header_are_named(saved):
    header, first, second, *rest = places()
    assert "above the header" in only(read(saved(text([second, header, first, *rest]))).warnings)


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NV", "#NAME?"])
@pytest.mark.parametrize("save", [text, lambda rows: workbook({"Sites": rows})], ids=["csv", "xlsx"])
def test_a_failed_formula_is_refused_with_its_place(saved, refusal, error, save):
    rows = [row[::-1] for row in with_row(["Camp", error, error])]
    assert f"line 4: the latitude of 'Camp' is the error value {error}" in str(refusal(saved(save(rows))))
    assert refusal(saved(save(with_row([error] * 3)))).line == 4


@pytest.mark.parametrize("row", [["=Z1", "=Z2", "=Z3"], ["Camp", "=Z2", 36.1]])
def test_a_formula_without_a_saved_value_is_refused_as_such(saved, refusal, row):
    error = refusal(saved(workbook({"Sites": with_row(row)})))
    assert (error.line, "formula with no saved value" in error.cause) == (4, True)


def test_such_formulas_do_no_harm_in_a_column_that_is_not_used(saved):
    instance = read(saved(workbook({"Sites": places(check=["=1+1"] * 6)})))
    assert (instance.names, instance.warnings) == (NAMES, ())


def with_saved_values(book, value):
    with zipfile.ZipFile(io.BytesIO(book)) as source, zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
        for name in source.namelist():
            copy.writestr(
                name, source.read(name).replace(b"<v />", b"<v/>").replace(b"<v/>", b"<v>%d</v>" % value)
            )
    return buffer.getvalue()


def test_saved_values_are_used_unless_all_are_the_0_of_a_workbook_never_computed(saved):
    book = workbook({"Sites": places(demand=[0, *["=3+4"] * 5])})
    computed = read(saved(with_saved_values(book, 7)))
    assert (computed.demands.sum(), computed.warnings) == (35, ())
    assert "without computing" in only(read(saved(with_saved_values(book, 0))).warnings)


def test_hidden_rows_are_read_with_a_warning_until_an_option_decides(saved):
    def hide(book):
        book["Sites"].row_dimensions[4].hidden = book["Sites"].row_dimensions[20].hidden = True

    path = saved(workbook({"Sites": with_row(["Old camp", 49.2, 36.2])}, hide))
    assert only(read(path).warnings).startswith(
        "1 row(s) that are hidden or filtered out were read as places: 'Old camp'"
    )
    kept, skipped = read(path, hidden_rows="keep"), read(path, hidden_rows="skip")
    assert (kept.sites, kept.warnings, skipped.names, skipped.warnings) == (6, (), NAMES, ())


HEADERS = {
    "merged above": [["Site", "Coordinates", "", "Demand"], ["", "Latitude", "Longitude", ""]],
    "unit below": [["Site", "Position", "", "Demand"], ["", "Lat", "Lon", "(kg)"]],
    "kind below": [["", "Position", "", "Demand"], ["Site", "Lat", "Lon", "Food kits"]],
    "group above": [["", "Position", "", "Delivery"], ["Site", "Lat", "Lon", "Quantity"]],
    "units only": [["Site", "Lat", "Lon", "Demand"], ["", "", "", "kg"]],
    "three rows": [
        ["Site", "Position", "", "Demand"],
        ["", "Lat", "Lon", ""],
        ["", "(deg)", "(deg)", "(kg)"],
    ],
    "unit between": [["Site", "Position", "", "Demand"], ["", "", "", "kg"], ["", "Lat", "Lon", ""]],
    "unmerged": [["Site", "Position", "Position", "Demand"], ["Site", "Lat", "Lon", "Demand"]],
    "title and tags": [
        ["Plan for March"],
        ["Site", "Position", "", "Demand"],
        ["", "Lat", "Lon", ""],
        ["#loc+name", "#geo+lat", "#geo+lon", "#item+qty"],
    ],
}


@pytest.mark.parametrize("form", HEADERS)
@pytest.mark.parametrize("save", [text, lambda rows: workbook({"Sites": rows})], ids=["csv", "xlsx"])
def test_a_header_may_take_several_rows(saved, form, save):
    instance = read(saved(save([*HEADERS[form], *places(demand=LOADS)[1:]])))
    assert (instance.names, instance.demands.tolist(), instance.warnings) == (NAMES, LOADS, ())


def test_a_first_place_without_a_position_is_no_second_row_of_the_header(saved, refusal):
    assert "of 'Camp' is empty" in refusal(saved(text(with_row(["Camp", "", ""], at=1)))).cause


def test_the_header_and_the_separator_can_be_named(saved):
    path = saved("name;x;y\nA;1;2\n\nname,x,y\nB,0,0\nC,3,4\n")
    assert read(path, header_line=4, separator="comma").names == ("B", "C")


def test_a_sheet_of_travel_times_or_of_places_that_goes_unused_is_mentioned(saved):
    assert "'Times' has travel times" in only(
        read(saved(workbook({"Sites": places(), "Times": matrix()}))).warnings
    )
    loads = [["name", "demand"], *zip(NAMES, LOADS, strict=True)]
    path = saved(workbook({"Times": matrix(corner="Site"), "Sites": loads}))
    assert "'Sites' were not read" in only(read(path).warnings)
    both = read(path, matrix=path)
    assert (both.demands.tolist(), both.warnings) == (LOADS, ())
