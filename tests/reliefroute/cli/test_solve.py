import json
import re
import shutil
from types import SimpleNamespace

import pytest

import reliefroute.solving
import verify.crosscheck
from reliefroute import examples
from tests.reliefroute.ruled_plan import ruled_plan


@pytest.fixture
def figure(cases):
    return cases / "figure-1a.tsp"


@pytest.fixture
def never_solves(monkeypatch):
    monkeypatch.setattr(reliefroute.solving, "solve", lambda *_, **__: pytest.fail("solving began"))


def test_the_text_gives_routes_arrivals_measures_and_what_was_assumed(cli, figure):
    ran = cli("solve", figure, "--method dp")
    lines = [line.split() for line in ran.out.splitlines()]
    assert ran.status == 0
    assert ["2", "3", "7"] in lines  # site 2, the file's node 3, is reached at 7
    assert ["Gini", "index", "0.363636"] in lines
    assert "minsum 11: optimal" in ran.out
    assert "assuming 1 vehicle" in ran.err


def test_json_is_one_object_and_out_saves_the_same(cli, figure, tmp_path):
    ran = cli("solve", figure, "--json --out", tmp_path / "plan.json")
    assert ran.json == json.loads((tmp_path / "plan.json").read_text())
    assert (ran.json["format"], ran.json["value"], sorted(ran.json["arrivals"])) == (1, 11, [0, 1, 3, 7])


def test_names_keep_their_accents_and_the_guess_stays_in_the_result(cli, cases):
    ran = cli("solve", cases / "towns-excel.csv", "--json")
    assert "Adıyaman" in ran.out
    assert "--encoding" in ran.json["warnings"][0]
    assert ran.err.count("--encoding") == 1


def test_what_was_ignored_stays_in_the_result(cli, cases):
    ran = cli("solve", cases / "time-windows.vrp", "--vehicles 2 --ignore-unsupported --json")
    assert (ran.json["value"], "time windows" in ran.json["warnings"][0]) == (435, True)


def test_capacity_none_lifts_the_files(cli, cases):
    assert cli("solve", cases / "no-packing.vrp").status == 1
    assert cli("solve", cases / "no-packing.vrp", "--capacity none").status == 0


def test_first_counts_sites_after_the_depot_is_chosen(cli):
    ran = cli("solve", examples.path("gulf-coast"), "--depot Biloxi --first 2 --json")
    assert ran.json["names"] == ["Biloxi", "Hattiesburg", "Bay Saint Louis"]


def test_the_start_may_be_a_file_a_heuristic_or_none(cli, figure, tmp_path):
    (plan := tmp_path / "start.sol").write_text("Route #1: 2 1 3\n")
    starts = [
        cli("solve", figure, "--method dp --json --start", start).json for start in (plan, "paper", "none")
    ]
    assert [saved["start_value"] for saved in starts] == [22, 11, None]


def test_an_iteration_limit_gives_the_same_plan_each_time(cli):
    command = ("solve", examples.path("gulf-coast"), "--vehicles 3 --method search --iterations 50 --json")
    assert cli(*command).json["routes"] == cli(*command).json["routes"] != []


def test_second_opinions_agree_with_a_true_optimum(cli, figure):
    ran = cli("solve", figure, "--cross-check --json")
    assert (ran.status, {entry["verdict"] for entry in ran.json["cross_check"]}) == (0, {"agreement"})


def test_a_disagreement_is_a_failed_check(cli, figure, monkeypatch):
    verdict = SimpleNamespace(source="CBC", verdict="disagreement", detail="found 10")
    monkeypatch.setattr(verify.crosscheck, "cross_check", lambda *_: [verdict])
    ran = cli("solve", figure, "--cross-check")
    assert (ran.status, "disagreement (found 10)" in ran.out) == (1, True)


def test_a_plot_is_drawn_even_without_coordinates(cli, figure, tmp_path):
    assert cli("solve", figure, "--plot", tmp_path / "plan.png").status == 0
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("command", "option", "name"),
    [
        ("solve", "--out", "absent/plan.json"),
        ("solve", "--out", "plan.xls"),
        ("solve", "--out", "plan.geojson"),
        ("solve", "--out", "plan.gpx"),
        ("solve", "--report", "absent/page.html"),
        ("solve", "--plot", "absent/plan.png"),
        ("solve", "--plot", "plan.doc"),
        ("compare", "--report", "absent/page.html"),
        ("compare", "--out", "plans.sol"),
    ],
)
def test_an_unusable_output_is_refused_before_solving(
    cli, figure, tmp_path, never_solves, command, option, name
):
    ran = cli(command, figure, option, tmp_path / name)
    assert (ran.status, ran.out) == (2, "")
    assert str(tmp_path / name) in ran.err


def test_the_input_is_never_overwritten(cli, tmp_path, never_solves):
    shutil.copy(examples.path("gulf-coast"), towns := tmp_path / "towns.csv")
    assert cli("solve", towns, "--out", towns).status == 2
    assert towns.read_bytes() == examples.path("gulf-coast").read_bytes()


def test_no_plan_leaves_an_earlier_sol_file_alone(cli, cases, tmp_path):
    (plan := tmp_path / "plan.sol").write_text("earlier")
    assert cli("solve", cases / "no-packing.vrp", "--out", plan).status == 1
    assert plan.read_text() == "earlier"


@pytest.mark.parametrize(
    "option",
    ["--objective best", "--vehicles 0", "--capacity lots", "--capacity nan", "--first 9", "--rounding up"]
    + ["--method magic", "--time-limit -1", "--start magic", "--iterations 5", "--threads 0", "--speed -5"],
)
def test_a_bad_option_gets_status_2_and_one_message_with_its_value(cli, figure, option):
    ran = cli("solve", figure, "--vehicles 1", option)
    assert (ran.status, ran.out, len(ran.err.splitlines())) == (2, "", 1)
    assert option.split()[0].removeprefix("--").replace("-", "_") in ran.err


def test_names_reach_the_terminal_as_text(cli, tmp_path):
    (towns := tmp_path / "towns.csv").write_text("name,x,y\n[bold]A[/x] :smile:,0,0\n\x1b[2JB,1,0\n")
    out = cli("solve", towns).out
    assert "[bold]A[/x] :smile:" in out
    assert "\\x1b[2JB" in out
    assert "\x1b" not in out


def test_one_solve_gives_every_file_for_the_drivers(cli, tmp_path):
    files = [tmp_path / name for name in ("plan.xlsx", "plan.gpx", "page.html")]
    options = "--first 4 --vehicles 2 --speed 50 --weight-column population --method dp --out"
    ran = cli(
        "solve", examples.path("gulf-coast"), options, files[0], "--out", files[1], "--report", files[2]
    )
    assert (ran.status, all(file.exists() for file in files)) == (0, True)
    assert re.search(r"average wait per person \d h \d\d min: optimal", ran.out)
    assert not re.search(r"\d{5}|\.\d{4}", ran.out)


def test_two_outputs_may_not_share_a_name(cli, figure, tmp_path, never_solves):
    assert cli("solve", figure, "--out", tmp_path / "a.json", "--report", tmp_path / "a.json").status == 2


def test_the_terminal_says_why_no_plan_exists(cli, figure):
    ran = cli("solve", figure, "--max-stops 2")
    assert ran.status == 1
    assert re.search("^no plan exists: .*3 sites", ran.out, re.MULTILINE)


def test_the_terminal_shows_the_rules():
    lines = [" ".join(line.split()) for line in reliefroute.describe(ruled_plan()).splitlines()]
    assert "Vehicle 2 (pickup): 1 stop from Airstrip, load 400 of 500, travel 30 min, cost 30" in lines
    assert "1 Clinic 22:45 after waiting 15 min, due by 23:10" in lines
    assert "back at Airstrip 23:50" in lines
