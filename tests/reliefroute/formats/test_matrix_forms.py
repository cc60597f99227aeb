"""Matrices and lists of pairs as planners have them, and how they are matched to the places."""

import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reliefroute as rr
from reliefroute.formats import read
from reliefroute.formats.legs import Legs
from tests.reliefroute.formats.samples import MINUTES, NAMES, PAIRS, matrix, only, places, text, workbook

BOTH_WAYS = [[MINUTES[min(i, j)][max(i, j)] for j in range(6)] for i in range(6)]
SUMS = [sum(row[j] for row in MINUTES) for j in range(6)]
CODES = [f"XX0{i}" for i in range(6)]
SAVERS = pytest.mark.parametrize(
    "save",
    [text, lambda rows: text(rows, ";"), lambda rows: workbook({"Sheet1": rows})],
    ids=[",", ";", "xlsx"],
)


@pytest.fixture
def both_uses(saved):
    """A file of legs read on its own, and as the matrix of a list of places."""

    def read_twice(content, **options):
        path = saved(content, "legs")
        return read(path, **options), read(saved(text(places()), "places.csv"), matrix=path, **options)

    return read_twice


def triangle(filled, blank="", diagonal=0, **labelling):
    return matrix(
        lambda i, j: diagonal if i == j else BOTH_WAYS[i][j] if filled(i, j) else blank, **labelling
    )


def clock(minutes):
    return f"{minutes // 60}:{minutes % 60:02}"


UPPER, LOWER = triangle(lambda i, j: i < j), triangle(lambda i, j: i > j)
TRIANGLES = {
    "upper": UPPER,
    "lower": LOWER,
    "ragged": [row[: i + 1] if i else row for i, row in enumerate(LOWER)],
    "dashes": triangle(lambda i, j: i > j, "-", "-"),
    "lower, no diagonal": triangle(lambda i, j: i > j, diagonal=""),
    "upper, no diagonal": triangle(lambda i, j: i < j, diagonal=""),
    "lower, no first row": [
        row[:-1] for i, row in enumerate(triangle(lambda i, j: i > j, diagonal="")) if i != 1
    ],
    "upper, no first column": [[row[0], *row[2:]] for row in triangle(lambda i, j: i < j, diagonal="")[:-1]],
    "numbered": triangle(lambda i, j: i > j, diagonal="", labels=range(1, 7)),
    "unlabelled upper": [row[1:] for row in UPPER[1:]],
    "unlabelled lower": [row[1 : i + 2] for i, row in enumerate(LOWER[1:])],
    "row labels only": LOWER[1:],
    "road atlas": [[*BOTH_WAYS[i][:i], NAMES[i]] for i in range(6)],
}


@SAVERS
@pytest.mark.parametrize("form", TRIANGLES)
def test_one_triangle_stands_for_both(both_uses, form, save):
    for instance in both_uses(save(TRIANGLES[form])):
        assert (instance.times.tolist(), instance.warnings) == (BOTH_WAYS, ())


def test_a_gap_in_a_triangle_is_a_leg_that_is_missing_both_ways(saved):
    instance = read(saved(text(triangle(lambda i, j: i > j and (i, j) != (4, 2)))))
    assert (instance.times != BOTH_WAYS).sum() == 2
    assert instance.times[4, 2] == instance.times[2, 4] == float("inf")
    assert "from 'Birch' to 'Düne' is empty, so that leg and 1 more" in only(instance.warnings)


def with_totals(rows):
    rows = [[*row, sum(row[1:]) if i else "Total"] for i, row in enumerate(rows)]
    return [*rows, ["Total", *SUMS, sum(SUMS)]]


SQUARES = {
    "totals below": [*matrix(), ["Total", *SUMS]],
    "totals both ways": with_totals(matrix()),
    "totals and an average": [*matrix(corner="from"), ["Sum", *SUMS], ["Average", *(s / 4 for s in SUMS)]],
    "remarks": [
        ["Road times"],
        *(
            [*row, remark]
            for row, remark in zip(matrix(), ["Remarks", "", "bridge out", *[""] * 4], strict=True)
        ),
        ["Source: logistics cluster"],
    ],
    "a remark under no heading": [[*row, "check"][: 7 + (i == 3)] for i, row in enumerate(matrix())],
    "reordered columns": [[row[j] for j in (0, 4, 2, 6, 1, 5, 3)] for row in matrix()],
    "row numbers": [[i or "No", *row] for i, row in enumerate(matrix(corner="Site"))],
    "a region for each row": [
        [row[0], "North" if i else "Region", *row[1:]] for i, row in enumerate(matrix())
    ],
    "two header rows": [["", "To"], *matrix(corner="From")],
    "h:mm": matrix(lambda i, j: clock(MINUTES[i][j])),
    "h:mm:ss": matrix(lambda i, j: f"0{clock(MINUTES[i][j])}:00" if i != j else "-"),
    "h:mm without labels": [row[1:] for row in matrix(lambda i, j: clock(MINUTES[i][j]))[1:]],
    "minutes": matrix(lambda i, j: f"{MINUTES[i][j]} min"),
    "hours and minutes": matrix(
        lambda i, j: f"{MINUTES[i][j] // 60}h {MINUTES[i][j] % 60}m".removeprefix("0h ")
    ),
    "times of day": matrix(lambda i, j: datetime.time(*divmod(MINUTES[i][j], 60))),
    "durations": matrix(lambda i, j: datetime.timedelta(minutes=MINUTES[i][j])),
}


@SAVERS
@pytest.mark.parametrize("form", SQUARES)
def test_a_matrix_is_read_among_its_totals_and_remarks_and_in_any_notation(both_uses, form, save):
    for instance in both_uses(save(SQUARES[form])):
        assert (instance.times.tolist(), instance.warnings) == (MINUTES, ())


def test_a_workbook_may_hold_a_day_or_more_in_the_format_of_a_time_of_day(saved):
    def as_clock(book):
        book["Times"]["C2"].number_format = book["Times"]["B3"].number_format = "h:mm"

    instance = read(saved(workbook({"Times": [["", "A", "B"], ["A", 0, 1.25], ["B", 0.25, 0]]}, as_clock)))
    assert (instance.times.tolist(), instance.unit) == ([[0, 1800], [360, 0]], "min")


def test_distances_with_units_become_kilometres_and_do_not_mix_with_times(saved, refusal):
    assert read(saved(",A,B\nA,0,1.5 km\nB,800 m,0\n")).times.tolist() == [[0, 1.5], [0.8, 0]]
    assert "does not go with the other legs" in refusal(saved(",A,B\nA,0,1.5 km\nB,8 min,0\n")).cause
    assert "'45' has none" in only(read(saved(",A,B\nA,0,1:30\nB,45,0\n")).warnings)


def test_a_place_that_lacks_a_row_or_a_column_is_not_dropped_in_silence(saved, refusal):
    assert "'Elm' holds numbers but has no column" in only(
        read(saved(text(row[:-1] for row in matrix()))).warnings
    )
    assert "'Elm' holds numbers but has no row" in only(read(saved(text(matrix()[:-1]))).warnings)
    misspelt = saved(text(matrix()).replace("Birch", "Brich", 1), "matrix")
    assert "a row 'Birch' and a column 'Brich'" in refusal(misspelt).cause
    assert "no column labelled 'Birch'" in refusal(saved(text(places())), matrix=misspelt).cause


@pytest.mark.parametrize("diagonal", [0, "", 9999])
def test_a_town_may_be_called_like_a_summary(saved, diagonal):
    rows = matrix(lambda i, j: MINUTES[i][j] or diagonal, labels=[*NAMES[:5], "Max"])
    assert read(saved(text(rows))).names[-1] == "Max"


def test_a_corner_that_puts_the_destinations_in_the_rows_earns_a_warning(saved):
    assert "from its row to its column" in only(read(saved(text(matrix(corner="To \\ From")))).warnings)
    assert read(saved(text(matrix(corner="From \\ To")))).warnings == ()


def test_a_symmetric_matrix_is_not_its_own_labels(saved):
    rows = [[leg or "inf" for leg in row] for row in BOTH_WAYS]
    assert read(saved(text(places())), matrix=saved(text(rows), "matrix")).times.tolist() == BOTH_WAYS


def test_a_row_that_a_decimal_comma_pushed_aside_is_noticed(saved, refusal):
    remarked = text(matrix()).replace("\n", ",note\n").replace("Birch,76,", "Birch,76,5,")
    assert "line 4: the row has more cells" in str(refusal(saved(remarked)))
    assert (
        "line 4 of the matrix has '88' on the diagonal"
        in read(saved(remarked.replace("78,note", "78"))).warnings[1]
    )


def test_a_table_of_places_is_not_mistaken_for_legs(saved):
    assert read(saved("name,x,y\nX,0,0\nY,3,0\nZ,3,4\n")).times[0].tolist() == [0, 3, 5]
    survey = [["id", "start", "end", "kits", "people"]]
    survey += [[name, f"2024-03-10 09:0{i}", f"2024-03-10 10:0{i}", 1, 2] for i, name in enumerate(NAMES)]
    book = saved(workbook({"Survey": survey, "Times": matrix()}))
    assert read(book, matrix=book).times.tolist() == MINUTES


def pairs(header, row, chosen=PAIRS):
    return [header, *(row(i, j) for i, j in chosen)]


BY_RANK = sorted(PAIRS, key=lambda pair: (pair[0], MINUTES[pair[0]][pair[1]]))
LISTS = {
    "r5r": pairs(
        ["", "from_id", "to_id", "travel_time_p25", "travel_time_p50"],
        lambda i, j: [6 * i + j + 1, NAMES[i], NAMES[j], MINUTES[i][j] // 2, MINUTES[i][j]],
    ),
    "QNEAT3": pairs(
        ["origin_id", "destination_id", "entry_cost", "network_cost", "exit_cost", "total_cost"],
        lambda i, j: [NAMES[i], NAMES[j], 1, MINUTES[i][j] - 2, 1, MINUTES[i][j]],
    ),
    "QGIS distance matrix": pairs(
        ["InputID", "TargetID", "Distance"],
        lambda i, j: [NAMES[i], NAMES[j], MINUTES[i][j]],
        [(i, j) for i, j in PAIRS if i != j],
    ),
    "ArcGIS layer": pairs(
        [
            "ObjectID",
            "Name",
            "OriginID",
            "DestinationID",
            "DestinationRank",
            "Total_Kilometers",
            "Total_TravelTime",
            "Shape_Length",
        ],
        lambda i, j: [6 * i + j, f"{NAMES[i]} - {NAMES[j]}", i + 1, j + 7, j + 1, 3 * j, MINUTES[i][j], 0.5],
        BY_RANK,
    ),
    "ArcGIS service": pairs(
        ["OriginOID", "DestinationOID", "Total_Distance", "Total_Time", "OriginName", "DestinationName"],
        lambda i, j: [i + 1, j + 1, 7, MINUTES[i][j], NAMES[i], NAMES[j]],
    ),
    "numbered": pairs(["From", "To", "Minutes"], lambda i, j: [i + 1, j + 1, MINUTES[i][j]]),
    "typed": [
        ["Times from depot to site"],
        *pairs(
            ["From", "To", "Distance (km)", "Time"],
            lambda i, j: [NAMES[i], NAMES[j], 5, clock(MINUTES[i][j])],
        ),
        ["Total", "", 180, ""],
    ],
    "with coordinates": pairs(
        ["from", "from_lat", "from_lon", "to", "to_lat", "to_lon", "duration"],
        lambda i, j: [NAMES[i], 49.5, 36.5, NAMES[j], 49.5, 36.5, MINUTES[i][j]],
    ),
    "unknown headings": pairs(["Nereden", "Nereye", "Yol"], lambda i, j: [NAMES[i], NAMES[j], MINUTES[i][j]]),
    "no header": pairs(None, lambda i, j: [NAMES[i], NAMES[j], MINUTES[i][j]])[1:],
}


@SAVERS
@pytest.mark.parametrize("form", LISTS)
def test_a_list_of_pairs_is_read_as_each_program_writes_it(both_uses, form, save):
    for instance in both_uses(save(LISTS[form])):
        assert (instance.times.tolist(), instance.warnings) == (MINUTES, ())


def simple(chosen=PAIRS, legs=MINUTES):
    return text(pairs(["from", "to", "time"], lambda i, j: [NAMES[i], NAMES[j], legs[i][j]], chosen))


def test_a_list_with_each_pair_once_holds_both_ways(both_uses):
    for instance in both_uses(simple([(i, j) for i, j in PAIRS if i < j])):
        assert instance.times.tolist() == BOTH_WAYS


def test_r5_counts_minutes_and_another_column_can_be_chosen(saved):
    path = saved(text(LISTS["r5r"]))
    assert read(path).unit == "min"
    assert read(path, columns={"time": "travel_time_p25"}).times[0, 1] == 30


def test_a_list_with_two_kinds_of_time_says_which_it_took(saved):
    rows = pairs(["from", "to", "truck_min", "car_min"], lambda i, j: [i, j, MINUTES[i][j], 1])
    assert "'truck_min', not 'car_min'" in only(read(saved(text(rows))).warnings)


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        (simple(PAIRS[:8] + PAIRS[9:]), "is not in the list"),
        (simple().replace(",98", ",NA"), "is NA"),
        (simple().replace(",98", ",Inf"), ""),
    ],
    ids=range(3),
)
def test_a_pair_without_a_time_is_a_missing_leg(saved, content, doubt):
    instance = read(saved(content))
    assert (instance.times[1, 2], (instance.times != MINUTES).sum()) == (float("inf"), 1)
    assert doubt in only(instance.warnings) if doubt else not instance.warnings


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (simple().replace(",98", ",soon"), 10, "not a number: 'soon'"),
        (simple().replace(",98", ",9,8"), 10, "4 cells"),
        (simple() + "Aster,Birch,99\n", 38, "is '99' here but '98' on line 10"),
        (simple() + "#N/A,Birch,99\n", 38, "needs two places"),
        (simple(PAIRS[:12]), None, "no legs from 'Birch'"),
        ("from,to,a,b\nA,B,1,2\nB,A,1,2\n", 1, "--column time="),
        ("1,2,3,4\n" * 8464, 1, "8,464 row(s) of 4"),
    ],
    ids=lambda value: "" if "\n" in str(value) else None,
)
def test_a_faulty_list_is_refused_with_its_real_cause(saved, refusal, content, line, cause):
    error = refusal(saved(content))
    assert (cause in error.cause, error.line) == (True, line)


def test_a_list_may_have_more_rows_than_an_instance_may_have_places(saved):
    rows = [["from_id", "to_id", "time"], *([i, j, abs(i - j)] for i in range(92) for j in range(92))]
    assert read(saved(text(rows))).times[91].tolist() == list(range(91, -1, -1))


@pytest.mark.parametrize(
    ("heading", "keys", "labels"),
    [
        ("id", [2, 4, 1, 6, 3, 5], None),
        ("id", [1, 3, 0, 5, 2, 4], None),
        ("osm_id", [902, 904, 901, 906, 903, 905], None),
        ("ADM3_PCODE", CODES, None),
        ("Ref", ["007", "012", "003", "044", "005", "100"], [7, 12, 3, 44, 5, 100]),
    ],
)
@pytest.mark.parametrize("as_list", [False, True])
def test_legs_are_matched_by_whichever_column_their_labels_fit(saved, heading, keys, labels, as_list):
    labels = labels or keys
    order = sorted(range(6), key=lambda i: labels[i])
    square = matrix(lambda i, j: MINUTES[order[i]][order[j]], sorted(labels))
    rows = pairs(["from", "to", "time"], lambda i, j: [labels[i], labels[j], MINUTES[i][j]], PAIRS[::-1])
    instance = read(
        saved(text(places(**{heading: keys}))), matrix=saved(text(rows if as_list else square), "legs")
    )
    assert (instance.names, instance.times.tolist(), instance.warnings) == (NAMES, MINUTES, ())


def test_places_may_be_listed_by_their_codes_alone(saved):
    path = saved("Sites by name\n\nADM3_PCODE\n" + "\n".join(CODES[::-1]))
    instance = read(path, matrix=saved(text(matrix(labels=CODES)), "matrix"), columns={"name": "ADM3_PCODE"})
    assert instance.times[0].tolist() == MINUTES[5][::-1]
    path = saved("ADM3_PCODE\n" + "\n".join(CODES))
    assert read(path, matrix=path.with_name("matrix")).times.tolist() == MINUTES


def test_two_columns_that_fit_differently_are_a_doubt_that_an_option_settles(saved):
    path = saved(text(row[:1] + row[3:] for row in places(No=range(6, 0, -1), id=range(1, 7))))
    unnamed, named = (saved(text(matrix(labels=range(1, 7), corner=own)), f"m{own}") for own in ("", "id"))
    assert "--column id=" in only(read(path, matrix=unnamed).warnings)
    assert read(path, matrix=named).times.tolist() == MINUTES
    chosen = read(path, matrix=unnamed, columns={"id": "id"})
    assert (chosen.times.tolist(), chosen.warnings) == (MINUTES, ())


def test_a_ranking_is_not_taken_for_ids(saved):
    path = saved(text(places(priority=[2, 4, 1, 6, 3, 5])))
    instance = read(path, matrix=saved(text(matrix(labels=range(1, 7))), "matrix"))
    assert (instance.times.tolist(), "'priority'" in only(instance.warnings)) == (MINUTES, True)


def test_labels_that_fit_nothing_are_refused_unless_the_order_is_to_count(saved, refusal):
    path, legs = saved(text(places())), saved(text(matrix(labels=CODES)), "matrix")
    assert "--match order" in refusal(path, matrix=legs).cause
    assert read(path, matrix=legs, match="order").times.tolist() == MINUTES


def test_places_sorted_since_an_unlabelled_matrix_was_made_are_noticed(saved):
    points = np.random.default_rng(1).uniform(0, 100, (12, 2)).round()
    legs = saved(text(rr.Instance.from_coordinates(points, "nearest").times), "matrix")
    assert read(saved(text([["x", "y"], *points])), matrix=legs).warnings == ()
    resorted = saved(text([["x", "y"], *sorted(points.tolist())]))
    assert "in this order?" in only(read(resorted, matrix=legs).warnings)
    assert read(resorted, matrix=legs, match="order").warnings == ()


@given(st.permutations(range(7)), st.permutations(range(7)), st.integers(2, 7))
def test_rows_and_columns_are_rearranged_as_indexing_would(rows, columns, kept):
    values = np.arange(49.0).reshape(7, 7)
    expected = values[np.ix_(rows[:kept], columns[:kept])] * (1 - np.eye(kept))
    assert (Legs(values, None).between(rows[:kept], columns[:kept], []) == expected).all()


def test_of_several_sheets_the_times_are_taken_with_a_warning(both_uses, saved):
    book = workbook(
        {"Distance (km)": matrix(lambda i, j: 25 * (i != j)), "Notes": [["none"]], "Time": matrix()}
    )
    for instance in both_uses(book):
        assert (instance.times.tolist(), "not 'Distance (km)'" in only(instance.warnings)) == (MINUTES, True)
    assert [instance.times[0, 1] for instance in both_uses(book, speed=50)] == [30, 30]
    chosen = read(saved(text(places())), matrix=saved(book, "book"), matrix_sheet="distance (km)")
    assert (chosen.times[0, 1], chosen.warnings) == (25, ())


def test_a_speed_is_not_applied_to_a_matrix_of_times(saved):
    instance = read(saved(text(matrix(corner="Minutes"))), speed=50)
    assert (instance.times.tolist(), "--speed was not used" in only(instance.warnings)) == (MINUTES, True)


@pytest.mark.parametrize(
    ("is_zero", "cause"),
    [
        (lambda i, j: True, "every leg is 0"),
        (lambda i, j: i > j, "one triangle"),
        (lambda i, j: i < j, "one triangle"),
        (lambda i, j: i == 2, "every leg from 'Birch' is 0"),
        (lambda i, j: j == 2, "every leg to 'Birch' is 0"),
        (lambda i, j: 2 in (i, j), "every leg from 'Birch' is 0"),
        (lambda i, j: (i, j) == (1, 2), "from 'Aster' to 'Birch' is 0, but the way back is 88"),
    ],
)
def test_zeros_where_legs_should_be_earn_a_warning(both_uses, is_zero, cause):
    for instance in both_uses(text(matrix(lambda i, j: 0 if is_zero(i, j) else MINUTES[i][j]))):
        assert cause in only(instance.warnings)


def test_two_places_may_share_an_address(saved):
    assert read(saved(text(matrix(lambda i, j: 0 if {i, j} == {1, 2} else MINUTES[i][j])))).warnings == ()


@pytest.mark.parametrize("long", [999, 9999, 999999, 1e6, 99999.9, 2147483647])
@pytest.mark.parametrize("options", [{}, {"speed": 37, "rounding": "floor"}])
def test_a_leg_that_stands_for_no_road_is_a_warning_only_if_the_plan_drives_it(saved, long, options):
    def solved(is_closed):
        rows = matrix(lambda i, j: long if i != j and is_closed(i, j) else MINUTES[i][j])
        return rr.solve(rr.Problem(read(saved(text(rows)), **options), "cost"), "dp")

    assert solved(lambda i, j: {i, j} == {1, 2}).warnings == []
    assert "to 'Elm'" in only(solved(lambda i, j: j == 5).warnings)


def test_a_long_leg_among_long_legs_is_no_stand_in(saved):
    path = saved(text(matrix(lambda i, j: 999 if j == 5 != i else 6 * MINUTES[i][j])))
    assert rr.solve(rr.Problem(read(path), "cost"), "dp").warnings == []
