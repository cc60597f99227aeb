import json
import math
import re
import tomllib
from dataclasses import replace
from pathlib import Path

import reliefroute as rr
from reliefroute.batch.jobs import Job
from reliefroute.batch.store import Solve, Store
from reliefroute.solving.merging import best_of

ROOT = Path(__file__).parents[2]
#: Written by release 0.2.0 for `ruled()`, with the method dp and the seed 7.
SAMPLE = Path(__file__).parent / "samples/plan-0.2.0.json"


def ruled():
    times = [[0, 4, 6, 9], [4, 0, math.inf, 5], [6, 3, 0, 2], [9, 5, 2, 0]]
    instance = rr.Instance.from_matrix(
        times, earliest=[0, 5, 0, 0], latest=[math.inf, 9, 9, 30], depots=(0, 3)
    )
    types = [rr.VehicleType(1, 0, capacity=math.inf), rr.VehicleType(2, 3, fixed_cost=1, name="van")]
    return rr.Problem(
        instance, "minsum", 2, max_duration=20, open_routes=True, vehicle_types=types, max_cost=15
    )


def test_a_plan_says_which_release_and_seed_made_it_for_which_problem():
    saved, sample = rr.solve(ruled(), "dp", seed=7).to_dict(), json.loads(SAMPLE.read_text())
    assert (saved["release"], saved["seed"]) == (rr.__version__, 7)
    assert json.loads(json.dumps(saved["problem"], allow_nan=False)) == sample["problem"]


def test_the_sample_opens_with_every_field():
    sample = json.loads(SAMPLE.read_text())
    reopened = rr.Result.from_dict(sample).to_dict()
    assert {key: reopened[key] for key in sample} == sample
    assert rr.check(ruled(), sample["routes"], sample["route_types"]).value == sample["value"]


def test_an_older_plan_is_not_given_this_release():
    older = json.loads((ROOT / "tests/promises/0.1.0/plan.json").read_text(encoding="utf-8"))
    reopened = rr.Result.from_dict(older).to_dict()
    assert [reopened[key] for key in ("release", "seed", "problem")] == [None] * 3


def test_a_saved_solve_keeps_its_own_vehicle_types_and_is_found_only_under_its_rules(tmp_path):
    job = Job(ruled(), "dp", seed=3)
    plan = replace(best_of(job.problem, [[[1], [2]]], 0), route_types=[1, 0], seed=3)
    Store(tmp_path, print).put(job, Solve(replace(best_of(job.problem, [plan], 0), seed=3), 60))
    found = Store(tmp_path, print).get(job).result
    assert (found.route_types, found.value, found.seed) == ([1, 0], 11, 3)
    assert Store(tmp_path, print).get(replace(job, problem=replace(job.problem, max_duration=21))) is None


def test_the_version_is_the_same_wherever_it_is_written():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    cited = re.search(r"^version: (.*)", (ROOT / "CITATION.cff").read_text(), re.MULTILINE)[1]
    assert project["version"] == cited == rr.__version__
