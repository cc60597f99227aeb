import math
from dataclasses import replace

import pytest

import reliefroute as rr
from mipmodels.bounds import cheap_bound
from reliefcore.generated import awkward_problem, clustered
from reliefcore.run import Run
from reliefroute.solving import sharing, thinned_bound
from reliefroute.solving.thinned_bound import ThinnedBound
from verify.dp import optimum


def bounds_of(problem):
    """The bound after each step. The run has no plan, so nothing holds a false bound down."""
    run = Run(problem)
    thinned, bounds = ThinnedBound(run), []
    while not thinned.exhausted:
        thinned.step(work=600)
        bounds.append(run.bound)
    return bounds


def test_the_bounds_rise_to_the_optimum_of_the_dp_and_never_pass_it(monkeypatch):
    monkeypatch.setattr(thinned_bound, "_FEWEST_SITES", 1)
    for seed in range(120):
        problem = replace(awkward_problem(seed, most_sites=9), objective="minmax")
        truth, bounds = (optimum(problem) or [math.inf])[0], bounds_of(problem)
        assert max(bounds) <= truth, seed
        assert bounds[-1] == pytest.approx(truth), seed


def test_some_of_the_sites_can_be_enough_for_a_proof():
    problems = [rr.Problem(clustered(16, seed), "minmax", 2) for seed in range(6)]
    assert any(cheap_bound(p) < bounds_of(p)[0] == optimum(p)[0] for p in problems)


def test_auto_gives_it_turns_and_still_agrees_with_the_dp(monkeypatch):
    steps, step = [], ThinnedBound.step
    monkeypatch.setattr(sharing, "_HEAD_START", 0)
    monkeypatch.setattr(ThinnedBound, "step", lambda *given: steps.append(step(*given)))
    for seed in range(10):
        problem = rr.Problem(clustered(13, seed), "minmax", 3, max_stops=5 + seed % 3)
        result = rr.solve(problem, threads=1)
        assert (result.status, result.value, result.warnings) == ("optimal", optimum(problem)[0], [])
    assert steps
