import shutil

import pytest

import reliefroute as rr


@pytest.fixture
def problem(cases):
    return rr.Problem(rr.read(cases / "figure-1a.tsp"))


def test_one_plan_is_measured_from_the_optimum(problem):
    gap = rr.measure_gap(problem, [(1, 2, 3)], method="dp")
    assert (gap.value, gap.result.value, gap.proven, gap.share) == (15, 11, True, pytest.approx(4 / 11))
    assert gap.to_dict() == gap.result.to_dict() | {"plan_value": 15, "plan_gap": gap.share}


def test_an_infeasible_plan_is_not_measured_and_says_why(problem):
    gap = rr.measure_gap(problem, [[1, 2]])
    assert (gap.result, gap.share, gap.to_dict()["warnings"]) == (None, None, [gap.fault])
    assert "site 3" in gap.fault


@pytest.mark.parametrize("plan", ["plan.sol", [1, 2, 3], None])
def test_what_is_not_a_plan_is_refused(problem, plan):
    with pytest.raises(rr.InputError, match="a plan must be routes"):
        rr.measure_gap(problem, plan)


def test_a_folder_is_measured_and_its_bad_files_cost_only_their_rows(cases, tmp_path):
    for name in ("good", "broken"):
        shutil.copy(cases / "figure-1a.tsp", tmp_path / f"{name}.tsp")
    for name, text in {"good": "Route #1: 1 2 3", "broken": "Route #1: one", "stray": "Route #1: 1"}.items():
        (tmp_path / f"{name}.sol").write_text(text)
    table = rr.measure_folder(
        str(tmp_path), tmp_path, lambda path: rr.Problem(rr.read(path)), method="dp", jobs=1
    )
    assert [(row["instance"], row["optimum"]) for row in table.records()] == [("broken", None), ("good", 11)]
    assert "stray.sol" in table.warnings[0] and "broken.sol, line 1" in table.warnings[1]
