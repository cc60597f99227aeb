"""The options for the rules of the road, on three places in a row and one beside them."""

import pytest

import reliefroute as rr
from reliefroute.solving.budget import limit_cost

STORM = "storm-relief --fleet storm-relief-fleet --roads storm-relief-roads --start-time 07:00"


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "places.csv").write_text("name,x,y\nHub,0,0\nOld Town,3,0\nElm,3,4\nFar,9,0\n")
    (tmp_path / "fleet.csv").write_text("count,capacity,fixed cost\n1,1,10\n1,2,100\n")
    return "places.csv --rounding nearest"


@pytest.mark.parametrize(
    ("options", "value"),
    [
        ("--objective cost", 21),
        ("--objective cost --open-routes", 14),
        ("--objective cost --closed Far 'Old Town'", 23),
        ("--objective cost --closed=Far 'Old Town' --closed Far Elm", None),
        ("--objective cost --vehicles 2 --max-duration 18", 28),
        ("--objective cost --fleet fleet.csv", 137),
        ("--vehicles 2 --depot Elm --depot Far", 9),
        ("--vehicles 3", 17),
        ("--vehicles 3 --max-cost 28", 17),
        ("--vehicles 3 --max-cost 27", 20),
        ("--vehicles 3 --max-cost 100%", 28),
        ("--vehicles 3 --max-cost +10%", 24),
        ("--vehicles 3 --max-cost 95%", None),
    ],
)
def test_each_option_poses_its_rule(cli, file, options, value):
    ran = cli("solve", file, options, "--method dp --json")
    assert (ran.json["value"], ran.status) == (value, value is None)


def test_a_share_of_the_least_cost_says_whether_that_was_proven(cli, file):
    assert "is 23.1: the least cost is 21, proven" in cli("solve", file, "--max-cost 110% --method dp").err
    problem = rr.Problem(rr.read("places.csv", "nearest"))
    proven = rr.solve(rr.Problem(problem.instance, "cost"), "dp")
    unproven = rr.Result.from_dict(proven.to_dict() | {"status": "feasible", "bound": 20})
    limited = limit_cost(problem, 200, unproven)
    assert limited.max_cost == 42
    assert "was not proven; it is at least 20" in rr.solve(limited, "dp").warnings[0]


@pytest.mark.parametrize(
    "option",
    ["--closed Hub", "--closed Hub --closed Elm", "--max-cost lots", "--max-cost=-1", "--start-time 8"],
)
def test_a_malformed_value_is_bad_input(cli, file, option):
    ran = cli("inspect", file, option)
    assert (ran.status, option[:8] in ran.err) == (2, True)


def test_a_limit_that_the_vehicle_types_overrule_earns_a_warning(cli, file):
    assert "--capacity does not apply to 2" in cli("inspect", file, "--fleet fleet.csv --capacity 9").out


def test_no_output_may_replace_the_fleet(cli, file):
    assert "would be overwritten" in cli("solve", file, "--fleet fleet.csv --out fleet.csv").err


def test_inspect_reports_the_rules_of_the_example(cli):
    shown = cli("inspect", STORM, "--max-cost 105%").out
    for part in (
        "leave Slidell at 07:30",
        "closed: Bay Saint Louis - Long Beach",
        "105% of the least",
        "19,900 kg",
        "no warnings",
    ):
        assert part in shown
    saved = cli("inspect", STORM, "--json").json
    assert saved["rules"] == ["time windows", "several depots", "vehicle types"]
    assert [own["capacity"] for own in saved["vehicle_types"]] == [10_000, 4_000, 4_000]
    assert [own["latest"] for own in saved["places"][1:4]] == [660, None, 270]
