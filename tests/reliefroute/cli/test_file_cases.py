"""Each row of cases/files/expected.csv, through the command line."""

import csv
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[2] / "cases" / "files"
with (FOLDER / "expected.csv").open(encoding="utf-8") as table:
    ROWS = list(csv.DictReader(table))

REFUSALS = {"failed-lookup.csv": "'Camp'"}
WARNINGS = {
    "geo-decimal.tsp": "decimal degrees",
    "half-zero.csv": "one triangle",
    "hidden-rows.xlsx": "'Old camp'",
    "matrix-sheets.csv": "'Distance (km)'",
    "null-island.csv": "'Cedar' is 0, 0",
    "point-thousands.csv": "'1.200'",
    "router-order.csv": "in this order",
    "router-zeros.json": "every leg is 0",
    "xy-degrees.csv": "look like degrees",
}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_each_planners_file_gets_its_known_answer_and_only_its_own_warning(cli, monkeypatch, row):
    monkeypatch.chdir(FOLDER)
    name, ran = row["file"], cli("solve", row["file"], row["arguments"], "--method dp --json")
    if name in REFUSALS:
        assert (ran.status, f"{name}, line " in ran.err, REFUSALS[name] in ran.err) == (2, True, True)
        return
    assert (ran.status, ran.json["status"]) == (0, "optimal")
    assert WARNINGS[name] in ran.json["warnings"][-1] if name in WARNINGS else not ran.json["warnings"]
    if name == "hidden-rows.xlsx":
        ran = cli("solve", name, row["arguments"], "--method dp --json --hidden-rows skip")
    if row["expected"] != "warned":
        assert ran.json["value"] == pytest.approx(float(row["expected"].split()[0]), rel=0, abs=1e-6)


@pytest.mark.parametrize("plan", ["lkh-tour.tour", "lkh-routes.txt"])
def test_plans_of_lkh_3_pass_the_check(cli, plan):
    ran = cli("check", FOLDER / "small.vrp", FOLDER / plan, "--objective cost --json")
    assert (ran.status, ran.json["value"], ran.json["warnings"]) == (0, 265, [])


@pytest.mark.parametrize("command", ["check", "gap", "solve"])
def test_a_plan_that_fails_on_the_k_in_a_name_is_told_that_it_may_be_no_limit(cli, tmp_path, command):
    stated = (FOLDER / "small.vrp").read_text(encoding="utf-8")
    (named := tmp_path / "X-n6-k2.vrp").write_text(stated.replace("VEHICLES : 2\n", ""), encoding="utf-8")
    (plan := tmp_path / "plan.sol").write_text(
        "Route #1: 1 2\nRoute #2: 3\nRoute #3: 4 5\n", encoding="utf-8"
    )
    start = "--start" if command == "solve" else ""
    ran = cli(command, named, start, plan)
    assert (ran.status > 0, "not a limit; --vehicles 3" in ran.err) == (True, True)
    assert "not a limit" not in cli(command, FOLDER / "small.vrp", start, plan).err
