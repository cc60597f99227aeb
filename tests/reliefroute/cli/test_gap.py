import csv
import shutil

import pytest


@pytest.fixture
def folders(cases, tmp_path):
    (instances := tmp_path / "instances").mkdir()
    (plans := tmp_path / "plans").mkdir()
    for name in ("figure-1a.tsp", "figure-1b.tsp", "shortcut.tsp", "same-address.tsp"):
        shutil.copy(cases / name, instances)
    (plans / "figure-1a.sol").write_text("Route #1: 1 2 3\n")
    (plans / "figure-1b.opt.tour").write_text("TOUR_SECTION\n1 2 3 4 -1\n")
    (plans / "shortcut.json").write_text("[[1]]")
    return instances, plans


def test_a_plan_is_measured_from_the_bound(cli, cases, folders):
    ran = cli("gap", cases / "figure-1a.tsp", folders[1] / "figure-1a.sol", "--json")
    assert (ran.status, ran.json["status"], ran.json["bound"], ran.json["plan_value"]) == (
        0,
        "optimal",
        11,
        15,
    )
    assert ran.json["plan_gap"] == pytest.approx(4 / 11)


def test_the_text_claims_a_proof_only_where_there_is_one(cli, cases, folders):
    command = ("gap", cases / "figure-1a.tsp", folders[1] / "figure-1a.sol")
    assert "36.36% above the proven optimum" in cli(*command).out
    assert "no bound" in cli(*command, "--method paper").out


def test_an_infeasible_plan_has_no_gap(cli, cases, folders):
    ran = cli("gap", cases / "shortcut.tsp", folders[1] / "shortcut.json")
    assert (ran.status, "not visited" in ran.out) == (1, True)


def test_two_folders_give_one_table_and_a_second_run_solves_nothing(cli, folders, tmp_path):
    command = ("gap", *folders, "--method dp --jobs 1 --solves", tmp_path / "solves")
    first = cli(*command, "--format csv --out", tmp_path / "gaps.tex")
    rows = list(csv.DictReader(first.out.splitlines()))
    assert [(row["instance"], row["optimum"]) for row in rows] == [
        ("figure-1a", "11"),
        ("figure-1b", "19"),
        ("shortcut", ""),
    ]
    assert (first.status, "not visited" in rows[2]["note"], "same-address" in first.err) == (1, True, True)
    assert r"36.36\%" in (tmp_path / "gaps.tex").read_text()

    (folders[0] / "shortcut.tsp").write_text("DIMENSION: many")
    second = cli(*command, "--json")
    assert (second.status, "0 solved now" in second.err) == (2, True)
    assert [row["status"] for row in second.json["gaps"]] == ["proven", "proven", "failed"]


def test_folders_with_no_name_in_common_are_refused(cli, folders, tmp_path):
    (tmp_path / "empty").mkdir()
    assert cli("gap", folders[0], tmp_path / "empty", "--solves none").status == 2


def test_plans_for_one_instance_are_summed_up_under_its_rules(cli, folders):
    (folders[1] / "figure-1a.2.sol").write_text("Route #1: 1 3 2\n")
    (folders[1] / "figure-1a.3.sol").write_text("no plan")
    options = "--open-routes --objective cost --method dp --jobs 1 --solves none --by-problem --format csv"
    row = next(csv.DictReader(cli("gap", *folders, options).out.splitlines()))
    assert (row["instance"], row["runs"], row["best"], row["optimum"]) == ("figure-1a", "2", "7", "7")
    assert row["note"].startswith("1 of 3 runs failed")


def test_a_shipped_optimum_is_named_as_one_and_can_be_refused(cli, data):
    command = ("gap", *(next(data.rglob(f"B-n57-k7.{end}")) for end in ("vrp", "sol")), "--objective cost")
    assert "table of proven values" in cli(*command).out
    ran = cli(*command, "--no-shipped --method search --time-limit 0 --json")
    assert (ran.json["status"], ran.json["method"]) == ("feasible", "search")
