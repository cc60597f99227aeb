"""What the columns of a table of places mean, and which of the doubts about them matter to a problem."""

import datetime

import pytest

import reliefroute as rr
from reliefroute.formats import read
from tests.reliefroute.formats.samples import LOADS, NAMES, matrix, only, places, text, with_column, workbook

STOPS = [0, 30, 45, 60, 15, 90]


def warnings(instance, objective="cost", **limits):
    return rr.inspect(rr.Problem(instance, objective, vehicles=6, **limits)).warnings


@pytest.mark.parametrize("heading", ["Weight (kg)", "weight_kg", "Weight in tonnes", "Total demand", "Qty"])
def test_loads_are_found_under_their_usual_headings(saved, heading):
    instance = read(saved(with_column(heading, LOADS)))
    assert (instance.demands.tolist(), warnings(instance, capacity=3600)) == (LOADS, [])


def test_a_load_that_also_weights_the_arrivals_is_questioned_only_under_minsum(saved):
    path = saved(with_column("Weight (kg)", LOADS))
    assert "looks like a load" in only(warnings(read(path), "minsum"))
    for options in (
        {"weight_column": "Weight (kg)"},
        {"columns": {"weight": None}},
        {"columns": {"demand": "weight"}},
    ):
        assert warnings(read(path, **options), "minsum") == []
    assert read(path, columns={"weight": "none"}).weights[1] == 1


@pytest.mark.parametrize("heading", ["Food kits", "weight"])
def test_a_capacity_without_a_demand_is_questioned_until_a_column_is_named(saved, heading):
    path = saved(with_column(heading, LOADS))
    assert warnings(read(path)) == []
    assert f"such as {heading!r}" in only(warnings(read(path), capacity=3600))
    assert read(path, columns={"demand": heading}).demands.tolist() == LOADS
    assert warnings(read(path, columns={"demand": None}), capacity=3) == []


def test_the_result_of_a_solve_carries_that_warning_from_any_kind_of_file(saved, cases):
    for path in (saved(text(matrix())), cases / "figure-1a.tsp", cases / "files" / "points.geojson"):
        result = rr.solve(rr.Problem(read(path), "cost", capacity=3600), "dp")
        assert "the capacity counts sites" in only(result.warnings)


def test_a_capacity_that_only_another_column_could_reach_is_questioned(saved):
    instance = read(saved(text(places(Quantity=[0, 3, 2, 5, 1, 4], Cargo_kg=LOADS))))
    assert "not 'Cargo kg'" in only(warnings(instance, capacity=3600))
    assert warnings(instance, capacity=8) == []


def test_a_load_may_have_its_unit_in_each_cell_but_not_two_units(saved, refusal):
    cells = [f"{load} kg" for load in LOADS]
    assert read(saved(with_column("demand", cells))).demands.tolist() == LOADS
    assert "not a number" in refusal(saved(with_column("demand", [*cells[:5], "1.5 t"]))).cause


@pytest.mark.parametrize("separator", ",;\t")
def test_thousands_beside_decimal_coordinates_are_read_as_thousands_with_a_warning(saved, separator):
    path = saved(text(places(demand=["0", "1.200", "850", "2.300", "640", "1.500"]), separator))
    assert read(path).demands.tolist() == LOADS
    assert "--decimal point reads it as 1.2" in only(read(path).warnings)
    assert (read(path, decimal="point").demands[1], read(path, decimal="comma").warnings) == (1.2, ())


def test_loads_that_all_read_two_ways_are_questioned(saved):
    rows = places(demand=["0", "1.200", "1.850", "2.300", "1.640", "1.500"])
    assert "--decimal comma" in only(read(saved(text(rows, ";"))).warnings)
    tonnes = read(saved(text(rows)))
    assert warnings(tonnes, capacity=3.6) == []
    assert "--decimal comma" in only(warnings(tonnes, capacity=3600))


def test_thousands_that_a_spreadsheet_took_for_fractions_are_questioned(saved):
    instance = read(saved(workbook({"Sites": places(demand=[0, 1.2, 850, 2.3, 640, 1.5])})))
    assert "was 1200 typed with a point" in only(warnings(instance, capacity=3600))


SERVICES = {
    "clock": ("service time", ["0:00", "0:30", "0:45", "1:00", "0:15", "1:30"]),
    "clock with seconds": ("Service (h)", ["", "00:30:00", "00:45:00", "01:00:00", "00:15:00", "01:30:00"]),
    "minutes and seconds": ("Service (mm:ss)", ["-", "30:00", "45:00", "60:00", "15:00", "90:00"]),
    "words": ("Service", ["0", "30 min", "45 mins", "1 hour", "15m", "1 h 30 min"]),
    "short words": ("service", ["0", "0.5h", "0,75 h", "PT1H", "900 s", "1h30"]),
    "some in words": ("Service (min)", [0, 30, 45, "1 h", 15, "1:30"]),
    "hours": ("Service hours", [0, 0.5, 0.75, 1, 0.25, 1.5]),
    "unloading": ("Unloading time (min)", STOPS),
    "time of day": ("service", [datetime.time(stop // 60, stop % 60) for stop in STOPS]),
    "duration": ("service", [datetime.timedelta(minutes=stop) for stop in STOPS]),
}


@pytest.mark.parametrize("form", SERVICES)
@pytest.mark.parametrize("save", [text, lambda rows: workbook({"Sites": rows})], ids=["csv", "xlsx"])
def test_service_times_are_read_however_they_are_typed(saved, form, save):
    heading, cells = SERVICES[form]
    instance = read(saved(save(places(**{heading: cells}))), speed=50)
    assert (instance.service.tolist(), instance.warnings) == (STOPS, ())


def test_kinds_of_service_are_no_times(saved, refusal):
    kinds = ["", "Maternity", "Outpatient", "Maternity", "Dental", "Surgery"]
    assert read(saved(with_column("Service", kinds))).service.sum() == 0
    assert read(saved(text(places(Service=kinds, Service_time=STOPS))), speed=50).service.tolist() == STOPS
    assert "not a number" in refusal(saved(with_column("Service time", kinds))).cause


def test_times_under_an_unknown_heading_are_questioned(saved):
    path = saved(with_column("Duration (min)", STOPS))
    assert "'Duration (min)' holds times" in only(read(path).warnings)
    assert read(path, columns={"service": "duration"}, speed=50).service.tolist() == STOPS
    assert read(saved(text(places(Min_stock=STOPS, Travel_time_min=STOPS)))).warnings == ()


def test_a_service_time_that_looks_like_a_time_of_day_is_questioned(saved):
    path = saved(with_column("service", ["", "15:00", "20:00", "10:00", "5:00", "7:30"]))
    assert "as 20 hours" in only(read(path, speed=50).warnings)
    assert read(path, speed=50, units={"service": "s"}).service.tolist() == [0, 15, 20, 10, 5, 7.5]


@pytest.mark.parametrize(
    ("rows", "options", "hour"),
    [
        (matrix(corner="Travel time (min)"), {}, 60),
        ([["Driving times in minutes at 50 km/h"], *matrix()], {}, 60),
        (matrix(corner="seconds"), {}, 3600),
        (matrix(corner="from/to (h)"), {}, 1),
        (matrix(corner="Distance (km)"), {"speed": 40}, 60),
        (matrix(), {"units": {"legs": "minutes"}}, 60),
    ],
)
def test_service_times_are_brought_into_the_unit_of_the_matrix(saved, rows, options, hour):
    instance = read(saved(with_column("Service (h)", [1] * 6)), matrix=saved(text(rows), "matrix"), **options)
    assert (instance.service[1], instance.warnings) == (hour, ())


def test_service_times_and_legs_are_questioned_where_only_one_has_a_unit(saved):
    def doubts(heading, rows):
        return read(saved(with_column(heading, STOPS)), matrix=saved(text(rows), "matrix")).warnings

    assert "--unit legs=" in only(doubts("Service (h)", matrix()))
    assert "--unit legs=" in only(doubts("Service (min)", matrix(lambda i, j: 3600 * abs(i - j))))
    assert "--unit service=" in only(doubts("Service", matrix(corner="Time (s)")))
    assert doubts("Service (min)", matrix()) == doubts("Service", matrix(corner="Time (min)")) == ()


@pytest.mark.parametrize(
    "date", ["2024-03-1{}", "1{}/03/2024", "1{}.3.24", "1{} March 2024", "Mar 1{}, 2024", "09:1{}"]
)
@pytest.mark.parametrize("heading", ["Ortschaft", "1.2 Site Name", "Health facility name"])
def test_dates_are_never_the_names(saved, date, heading):
    rows = [[date.format(i), *row] for i, row in enumerate(places())]
    rows[0][:2] = ["Surveyed", heading]
    assert read(saved(text(rows))).names == NAMES


def test_the_names_can_be_chosen_and_the_depot_found_by_any_column(saved):
    path = saved(with_column("P-code", [f"XX{i}" for i in range(6)]))
    assert read(path, depot="xx2").names[0] == "Birch"
    assert read(path, columns={"name": "P-code"}).names[2] == "XX2"


@pytest.mark.parametrize(
    ("heading", "mark", "other"),
    [
        ("type", "depot", "site"),
        ("Facility type", "Main Depot", "clinic"),
        ("Category", "Regional supply depot", "School"),
        ("role", "Dépôt", ""),
        ("remark", "DEPOT", "near the depot"),
        ("is_depot", "TRUE", "FALSE"),
        ("Depot?", "x", ""),
        ("depot", 1, 0),
        ("Depot", "", "Birch"),
    ],
)
def test_a_column_that_marks_the_depot_is_honoured(saved, heading, mark, other):
    path = saved(with_column(heading, [other, other, mark, other, other, other]))
    assert (read(path).names[0], read(path).warnings) == ("Birch", ())
    assert "only 'Elm' is the depot" in only(read(path, depot="Elm").warnings)
    assert read(path, columns={"depot": None}).names == NAMES


def test_a_warehouse_is_taken_for_the_depot_with_a_warning(saved):
    instance = read(saved(with_column("type", ["camp", "camp", "Warehouse", "camp", "school", "camp"])))
    assert (instance.names[0], "--depot confirms" in only(instance.warnings)) == ("Birch", True)


def test_several_depots_are_read_unless_they_are_to_be_ignored(saved):
    kinds = ["site", "depot", "site", "depot", "site", "site"]
    path = saved(text(places(type=kinds, demand=[5, "", 6, "", 7, 8])))
    instance = read(path)
    assert (instance.names[:4], instance.depots) == (("Aster", "Hub", "Birch", "Old Cedar"), (0, 3))
    assert (instance.demands.tolist(), instance.warnings) == ([0, 5, 6, 0, 7, 8], ())
    instance = read(saved(with_column("type", kinds)), ignore_unsupported=True)
    assert (instance.names[0], instance.depots) == ("Aster", (0,))
    assert "visited as a site" in only(instance.warnings)


def test_depots_that_the_user_names_come_before_any_that_a_column_marks(saved):
    path = saved(with_column("type", ["warehouse", "camp", "camp", "warehouse", "camp", "camp"]))
    assert "--depot may be repeated" in only(read(path).warnings)
    instance = read(path, depot=["Old Cedar", "Hub", "hub"])
    assert (instance.names[:2], instance.depots, instance.warnings) == (("Old Cedar", "Hub"), (0, 1), ())


def test_a_kind_of_depot_beside_a_plain_one_is_questioned(saved):
    path = saved(with_column("type", ["depot", "camp", "camp", "forward depot", "camp", "camp"]))
    assert "'Old Cedar' is marked 'forward depot'" in only(read(path).warnings)


def test_sites_that_are_tied_to_their_depots_are_refused_by_name(saved, refusal):
    path = saved(with_column("depot", ["", "Hub", "Hub", "Elm", "Elm", ""]))
    assert "not supported: sites that are tied to a depot" in refusal(path).cause
    assert "any depot may serve" in only(read(path, depot=["Hub", "Elm"]).warnings)
    assert "no site" in refusal(saved(text(places())), depot=NAMES).cause


@pytest.mark.parametrize(
    ("heading", "cell", "rule"),
    [
        ("Pickup (kg)", 40, "pickups"),
        ("type", "pickup", "pickups"),
        ("Optional", "yes", "optional sites"),
        ("prize", 9, "optional sites"),
        ("Release time", 30, "release times"),
        ("skills", "4x4", "only some vehicles"),
    ],
)
def test_what_is_not_modelled_is_refused_by_name(saved, refusal, heading, cell, rule):
    path = saved(with_column(heading, [*[""] * 5, cell]))
    assert rule in refusal(path).cause
    assert rule in only(read(path, ignore_unsupported=True).warnings)
    assert read(path, columns={"unsupported": None}).warnings == ()
    assert read(saved(with_column(heading, ["", "no", 0, "", "", ""]))).warnings == ()


def test_a_first_row_that_is_unlikely_to_be_the_depot_is_questioned(saved):
    assert "line 7 says 'Depot'" in only(
        read(saved(text(places()).replace("Elm", "Depot").replace("Hub", "Ash"))).warnings
    )
    assert "'Elm', which needs nothing" in only(read(saved(with_column("demand", LOADS[::-1]))).warnings)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *((heading, "65") for heading in ("Deadline (min)", "due", "Latest arrival", "tw_end", "READY TIME")),
        *((heading, "14:00") for heading in ("Deliver by", "Opens", "Closing time", "Window start", "From")),
        ("Deadline (h)", "1"),
        ("Time limit", "90"),
        ("Delivery window", "morning"),
        ("Time window", "08:00-12:00"),
        ("opening_hours", "Mo-Fr 08:00-17:00"),
        ("Due date", "2024-03-10"),
        ("Lieferfrist", "2 h"),
    ],
)
def test_deadlines_and_windows_can_be_ignored_with_a_warning(saved, heading, cell):
    path = saved(with_column(heading, [*[""] * 5, cell]))
    instance = read(path, ignore_unsupported=True)
    assert f"ignored time windows or deadlines (in {heading.replace('_', ' ')!r})" in only(instance.warnings)
    assert not instance.has_windows
    assert read(path, columns={"window": None}).warnings == ()


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *(("Deadline", ""), ("Open", "yes"), ("Open", 1), ("Latest population", 1200), ("Available", 12)),
        *(("Opening date", "2019-05-01"), ("start", "2024-03-10 09:00"), ("Windows", 4), ("Amount due", 50)),
    ],
)
def test_columns_that_only_sound_like_windows_are_ignored(saved, heading, cell):
    assert read(saved(with_column(heading, [cell] * 6))).warnings == ()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": {"demand": "Kits"}}, "--column demand= names 'Kits', but the columns are 'name'"),
        ({"columns": {"colour": "name"}}, "must be one of name, id"),
        ({"columns": ["demand"]}, "must be a dict"),
        ({"columns": {"weight": "lat"}, "weight_column": "lon"}, "named twice"),
        ({"columns": {"depot": "lat"}}, "marks no depot"),
        ({"columns": {"latitude": "north"}}, "names 'north'"),
        ({"columns": {"time": "minutes"}}, "list of pairs"),
        ({"units": {"legs": "parsecs"}}, "'parsecs'"),
        ({"hidden_rows": "drop"}, "keep, skip"),
        ({"separator": "colon"}, "'colon'"),
        ({"matrix_sheet": "Times"}, "needs --matrix"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(saved, refusal, options, cause):
    assert cause in refusal(saved(text(places())), **options).cause
