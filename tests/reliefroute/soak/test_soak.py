import math
from concurrent.futures import Future
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from mipmodels import latency
from mipmodels.latency.tree import Tree as LatencyTree
from mipmodels.routes.master.certificate import Certificate
from reliefcore.errors import InputError
from reliefcore.generated import uniform
from reliefcore.problem import Problem
from reliefroute.cli.app import build_app
from reliefroute.soak import campaign as soaking
from reliefroute.soak.campaign import soak
from reliefroute.soak.cases import soak_problem, soak_start
from reliefroute.soak.trial import faults_of
from reliefroute.solving.merging import best_of
from reliefroute.solving.methods import METHODS, Method
from verify.checker import check
from verify.dp import optimum, solve_dp


class PoolInThisProcess:
    """A worker process would not see a planted method."""

    def slots(self):
        return 1

    def submit(self, function, argument):
        future = Future()
        future.set_result(function(argument))
        return future

    def submit_to_each_machine(self, function, argument):
        return []

    def close(self):
        pass


@pytest.fixture
def plant(monkeypatch):
    monkeypatch.setattr(soaking, "open_pool", lambda *_: PoolInThisProcess())
    return lambda solve: monkeypatch.setitem(METHODS, "routes", Method(lambda run, request: solve(run)))


def command(line):
    return CliRunner().invoke(build_app(), line.removeprefix("reliefroute ").split())


MEDIUM = {"least_sites": 10, "most_sites": 12, "time_limit": 3, "rules": "none"}


def over_pruned(tally):
    return any("false optimal" in fault.detail for fault in tally.faults)


def calls_its_start_optimal(run):
    run.raise_bound(run.value) if run.routes else solve_dp(run)


def test_a_planted_false_proof_is_caught_and_its_command_repeats_it(plant):
    plant(calls_its_start_optimal)
    caught = command("soak --count 12 --methods routes")
    fault, repeat = caught.stdout.splitlines()[:2]
    assert caught.exit_code == 1 and "false optimal" in fault
    again = command(repeat.partition("repeat it with: ")[2])
    assert again.exit_code == 1 and again.stdout.startswith(fault)


@pytest.mark.parametrize(
    ("solve", "finding"),
    [
        (lambda run: run.raise_bound(float("inf")), "false infeasible"),
        (lambda run: run.raise_bound(min(1e30, 0.999 * run.value)), "invalid bound"),
        (lambda run: 1 / 0, "the solver failed"),
    ],
)
def test_each_other_kind_of_fault_is_caught(plant, solve, finding):
    plant(solve)
    assert any(finding in fault.detail for fault in soak(6, methods=["routes"]).faults)


def test_a_planted_over_pruning_in_routes_is_caught(plant, monkeypatch):
    monkeypatch.setattr(Certificate, "bar", lambda self, cutoff: self.least + 0.3 * (cutoff - self.bound))
    assert any(over_pruned(soak(4, methods=["routes"], seed=seed, **MEDIUM)) for seed in range(0, 200, 4))


def test_a_planted_over_pruning_in_the_latency_prover_is_caught(plant, monkeypatch):
    bar = LatencyTree._bar
    monkeypatch.setattr(LatencyTree, "_bar", lambda self, duals, level: bar(self, duals, 0.98 * level))
    seeds = (seed for seed in range(600) if latency.takes(soak_problem(seed, 12, 10, "none")))
    assert any(over_pruned(soak(1, methods=["routes"], seed=seed, **MEDIUM)) for seed in seeds)


def test_the_real_provers_pass_a_short_soak_of_medium_problems_also_when_hobbled(plant):
    tally = soak(16, methods=["routes"], **MEDIUM)
    assert not tally.faults
    assert tally.counts["routes", "proven"] == 16 and tally.counts["routes, hobbled", "proven"] > 8


def test_a_near_start_is_worse_than_the_optimum_and_better_than_a_poor_one():
    problem = Problem(uniform(9), "minsum", 2)
    value, routes = optimum(problem)
    poor, near = (check(problem, soak_start(seed, problem, routes)[1]).value for seed in (1, 2))
    assert value < near < 1.05 * value < poor


def test_honest_failures_to_prove_are_counted_apart(plant):
    plant(lambda run: solve_dp(run) if run.problem.objective == "cost" else run.raise_bound(0))
    tally = soak(12, methods=["routes"])
    assert not tally.faults
    assert tally.counts["routes", "unproven"] == len(tally.unproven) > 0 < tally.counts["routes", "proven"]


def test_a_plan_that_contradicts_the_dynamic_program_is_a_fault():
    problem = soak_problem(0, rules="none")
    value, routes = optimum(problem)
    result = best_of(problem, [routes], value)
    assert faults_of(problem, result, value) == []
    assert "beats the dynamic program" in faults_of(problem, replace(result, bound=None), value + 1)[0]
    assert "has none" in faults_of(problem, result, None)[0]


def test_the_real_methods_pass_a_short_soak_in_a_worker():
    passed = command("soak --count 6 --sites 5 --jobs 1")
    assert passed.exit_code == 0 and passed.stdout.endswith("6 problems, 24 solves, 0 faults\n")


def test_no_problem_starts_after_the_time_is_up(plant):
    assert soak(seconds=0).problems == 0


def test_the_problems_span_the_magnitudes_and_poor_starts_are_feasible():
    problems = [soak_problem(seed) for seed in range(300)]
    legs = [p.instance.times[(p.instance.times > 0) & (p.instance.times < math.inf)] for p in problems]
    legs = [times for times in legs if len(times)]
    assert 100 < sum(bool(problem.rules) for problem in problems) < 200
    assert min(times.max() for times in legs) < 0.1 and max(times.min() for times in legs) > 1e7
    assert max(times.max() / times.min() for times in legs) > 1e10 and max(map(max, legs)) <= 1e9
    starts = [(p, soak_start(seed, p, (optimum(p) or (0, []))[1])) for seed, p in enumerate(problems[:60])]
    assert {kind for _, (kind, _) in starts} == {"cold", "poor", "near", "default"}
    assert all(
        check(problem, start).feasible for problem, (kind, start) in starts if kind in ("poor", "near")
    )


@pytest.mark.parametrize(
    "settings",
    [
        {"methods": ["paper"]},
        {"methods": []},
        {"most_sites": 17},
        {"least_sites": 8},
        {"count": 0},
        {"rules": "some"},
    ],
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(InputError):
        soak(**{"count": 1} | settings)
