"""The tables that others cite, against the instances and the literature."""

import csv
import json
import math
from pathlib import Path

import numpy as np
import pytest
import vrplib

import reliefroute as rr
from benchmarks.published import find, published


def table(name):
    with (Path(__file__).parents[2] / "docs" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(("name", "column"), [("proven.csv", "optimum"), ("improved.csv", "value")])
def test_each_plan_is_feasible_and_has_the_stated_value(data, name, column):
    files = {path.stem: path for path in data.rglob("*") if path.suffix in (".vrp", ".tsp", ".atsp")}
    for row in table(name):
        instance = rr.read(files[row["instance"]], row["rounding"], ignore_unsupported=True)
        problem = rr.Problem(
            instance,
            row["objective"],
            int(row["vehicles"]),
            float(row["capacity"] or math.inf),
            int(row["max_stops"]) if row["max_stops"] else None,
            row["count_return"] == "yes",
        )
        verdict = rr.check(problem, json.loads(row["routes"]))
        assert (verdict.violations, verdict.value) == ([], pytest.approx(float(row[column]))), row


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
