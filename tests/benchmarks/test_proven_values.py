"""The tables that others cite, against the instances and the literature."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
import vrplib

import reliefroute as rr
from benchmarks.proven import all_proven_lines, posed, shipped_table
from benchmarks.published import find, published
from reliefroute.gaps.shipped import TABLE, key_of


def table(name):
    with (Path(__file__).parents[2] / "docs" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_each_improved_plan_is_feasible_and_has_the_stated_value(data):
    for row, problem in posed(table("improved.csv"), data):
        verdict = rr.check(problem, json.loads(row["routes"]))
        assert (verdict.violations, verdict.value) == ([], pytest.approx(float(row["value"]))), row


def test_each_proven_plan_has_the_stated_value_and_is_shipped(data):
    assert shipped_table(all_proven_lines(), data) == TABLE.read_text(), "run python -m benchmarks.proven"


def test_a_line_for_a_file_with_rules_is_shipped_under_them(data):
    problem = rr.Problem(rr.read(find(data, "C102.txt"), "floor-tenth").first(1), "cost")
    terms = {"file": "Solomon/C102.txt", "first": "1", "objective": "cost", "vehicles": ""}
    line = terms | {"rounding": "floor-tenth", "optimum": "37.2", "routes": "[[1]]"}
    assert problem.rules and key_of(problem) in shipped_table([line], data)


def test_a_line_whose_plan_has_another_value_is_not_shipped(data):
    with pytest.raises(rr.InputError, match="is not worth 1:"):
        shipped_table([table("proven.csv")[0] | {"optimum": "1"}], data)


def test_the_plans_that_beat_published_values_do_so_on_another_readers_distances(data):
    for row in table("improved.csv"):
        theirs, routes = vrplib.read_instance(find(data, f"{row['instance']}.vrp")), json.loads(row["routes"])
        times = theirs["edge_weight"] if row["rounding"] == "exact" else np.floor(theirs["edge_weight"] + 0.5)
        arrivals = np.concatenate([times[[0, *route[:-1]], route].cumsum() for route in routes])
        assert sorted(site for route in routes for site in route) == list(range(1, len(times)))
        assert len(routes) <= int(row["vehicles"])
        assert not row["capacity"] or all(theirs["demand"][r].sum() <= theirs["capacity"] for r in routes)
        assert {"minsum": arrivals.sum(), "minmax": arrivals.max()}[row["objective"]] < float(
            row["published"]
        )


def test_no_optimum_lies_above_a_published_plan():
    compared = [row for row in table("proven.csv") if row["published"]]
    assert compared
    assert [row for row in compared if float(row["optimum"]) > float(row["published"]) + 0.01] == []


@pytest.mark.parametrize("entry", published()[::35], ids=lambda entry: f"{entry.file}-{entry.objective}")
def test_a_solve_that_is_cut_short_has_no_bound_above_the_published_value(data, entry):
    result = rr.solve(entry.problem(data), time_limit=0.7, threads=1)
    assert result.bound <= entry.value + entry.precision


def test_each_proven_plan_with_rules_has_the_stated_value_and_none_above_a_published_one(data):
    rows = table("proven-rules.csv")
    for row in rows:
        instance = rr.read(find(data, row["file"]), row["rounding"])
        instance = instance.first(int(row["first"] or instance.sites))
        problem = rr.Problem(instance, row["objective"], int(row["vehicles"] or 0) or None)
        verdict = rr.check(problem, json.loads(row["routes"]), json.loads(row["route_types"]))
        assert (verdict.violations, verdict.value) == ([], pytest.approx(float(row["optimum"]))), row
        assert verdict.value <= float(row["published"] or "inf") + 0.01, row
    assert rows


@pytest.mark.parametrize("entry", published("published-rules.csv")[5::40], ids=lambda entry: entry.file)
def test_a_short_solve_with_rules_has_no_bound_above_the_published_value(data, entry):
    result = rr.solve(entry.problem(data), time_limit=0.7, threads=1)
    assert result.bound <= entry.value + entry.precision
