import csv
import sys
from dataclasses import replace

import pytest

import reliefroute as rr
from benchmarks import __main__ as command
from benchmarks.peers import PEERS
from benchmarks.rows import ROWS, Case
from reliefcore.generated import uniform
from reliefroute.batch.jobs import Job

PROBLEM = rr.Problem(uniform(7), "minsum", vehicles=2)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """One folder for all runs, so that only the first has to solve."""
    return tmp_path_factory.mktemp("benchmarks")


@pytest.mark.parametrize(
    ("offset", "status", "remark"), [(0, 0, "| auto |"), (-1, 1, "FAULT"), (1, 0, "(optimal)")]
)
def test_a_bound_above_a_published_value_fails_and_a_plan_below_one_is_reported(
    offset, status, remark, out, monkeypatch, capsys
):
    optimum = rr.solve(PROBLEM, "dp").value
    row = replace(ROWS["minsum"], cases=lambda _: [Case(PROBLEM, known=optimum + offset)], peers=())
    monkeypatch.setitem(ROWS, "minsum", row)
    monkeypatch.setattr(sys, "argv", ["", "minsum", "--data", ".", "--out", str(out), "--jobs", "1"])
    assert command.main() == status
    assert remark in capsys.readouterr().out
    [proven] = csv.DictReader((out / "proven.csv").read_text().splitlines())
    assert float(proven["optimum"]) == optimum


@pytest.mark.parametrize("objective", ["cost", "minsum", "minmax"])
@pytest.mark.parametrize("vehicles", [1, 2])
def test_cp_sat_is_given_the_same_problem(objective, vehicles):
    pytest.importorskip("ortools", reason="the peers come with the extra `benchmarks`")
    problem = rr.Problem(uniform(6), objective, vehicles, max_stops=4 if vehicles > 1 else None)
    result = PEERS["CP-SAT"](Job(problem, "CP-SAT", 60, function=PEERS["CP-SAT"]))
    assert (result.status, result.value) == ("optimal", rr.solve(problem, "dp").value)
