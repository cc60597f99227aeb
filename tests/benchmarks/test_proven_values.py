"""The table that others cite, docs/proven.csv, against the instances and the literature."""

import csv
import json
import math
from pathlib import Path

import pytest

import reliefroute as rr
from benchmarks.published import published

with (Path(__file__).parents[2] / "docs/proven.csv").open(encoding="utf-8", newline="") as file:
    PROVEN = list(csv.DictReader(file))


def test_each_plan_is_feasible_and_has_the_stated_value(data):
    files = {path.stem: path for path in data.rglob("*") if path.suffix in (".vrp", ".tsp", ".atsp")}
    for row in PROVEN:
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
        assert (verdict.violations, verdict.value) == ([], pytest.approx(float(row["optimum"]))), row


def test_no_optimum_lies_above_a_published_plan():
    compared = [row for row in PROVEN if row["published"]]
    assert compared
    assert [row for row in compared if float(row["optimum"]) > float(row["published"]) + 0.01] == []


@pytest.mark.parametrize("entry", published()[::20], ids=lambda entry: f"{entry.file}-{entry.objective}")
def test_a_solve_that_is_cut_short_has_no_bound_above_the_published_value(data, entry):
    result = rr.solve(entry.problem(data), time_limit=1, threads=1)
    assert result.bound <= entry.value + entry.precision
