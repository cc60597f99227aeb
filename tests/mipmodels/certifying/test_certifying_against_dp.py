import math
from collections import Counter
from dataclasses import replace
from itertools import count

import numpy as np
import pytest

import reliefroute as rr
from mipmodels.certifying import generation, leg_tree
from mipmodels.certifying.document import statement
from mipmodels.certifying.master import TooHard
from mipmodels.certifying.model import Model
from reliefcore.generated import clustered, random_ruled_problem, uniform
from reliefroute.soak.cases import soak_problem
from reliefroute.solving.certifying import _search
from tests.certificate_tools import HOBBLED, certify
from verify.certificates.model import Model as CheckersModel
from verify.certificates.statement import Statement
from verify.certificates.watch import Watch
from verify.dp import optimum


def require_proof_of(problem, certificate, **settings):
    verdict, best = rr.verify_certificate(certificate, **settings), (optimum(problem) or [math.inf])[0]
    assert verdict.valid, verdict.reason
    assert best * (1 - 1e-6 * (not problem.integral)) <= verdict.bound <= best * (1 + 1e-12)


def test_from_no_plan_it_certifies_the_optimum_or_that_there_is_none():
    seen = Counter()
    for seed in range(40):
        problem = soak_problem(seed, 5)
        certificate = certify(problem, options=HOBBLED[seed % 2 * 3])
        require_proof_of(problem, certificate)
        seen.update([problem.objective, certificate["bound"] is None, *problem.rules])
    assert len(seen) == 3 + 2 + 7


@pytest.mark.parametrize("options", HOBBLED[1:])
def test_without_its_shortcuts_it_needs_the_other_steps(options):
    steps = Counter()
    for seed in range(3):
        problem = rr.Problem(uniform(9, seed), ("cost", "minmax")[seed % 2], 5, max_stops=2 + seed // 2)
        certificate = certify(problem, optimum(problem)[1], options)
        require_proof_of(problem, certificate, numba=seed > 1)
        steps.update(step["step"] for step in certificate["proof"]["steps"])
    assert steps["list" if options.lists_early else "branch"]


@pytest.mark.parametrize(("objective", "vehicles"), [("cost", 2), ("minsum", 2), ("minmax", 1)])
def test_a_proof_that_is_cut_short_at_any_moment_still_proves_its_bound(objective, vehicles, monkeypatch):
    problem = rr.Problem(uniform(7, 3), objective, vehicles, math.inf, 8 // vehicles)
    value, routes = optimum(problem)
    bounds = []
    for moment in (0, 4, 8, 15, 25, 10_000):

        def require_time(run, calls=count(), moment=moment):  # noqa: B008
            if next(calls) >= moment:
                raise TooHard("the time ran out")

        monkeypatch.setattr(generation, "require_time", require_time)
        bounds.append(rr.verify_certificate(certify(problem, routes, HOBBLED[1 + moment % 3])).bound)
    assert None not in bounds and 0 < bounds[0] < bounds[-1] == value


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 10, 11])
def test_the_lp_over_legs_proves_optima_and_hands_over_where_it_meets_a_better_plan(seed, monkeypatch):
    monkeypatch.setattr(leg_tree, "_MANY_SITES", 0)
    monkeypatch.setattr(leg_tree, "_LONG_ROUTE", 0)
    instance = uniform(9, seed)
    one_way = (instance.times + 1) * np.random.default_rng(seed).choice(
        [1, 1.3, math.inf], (10, 10), p=[0.5, 0.4, 0.1]
    )
    instance = replace(instance, times=one_way) if seed % 3 == 0 else instance
    problem = rr.Problem(
        instance, *[("cost", 3), ("minmax", 1)][seed % 2], math.inf, max_stops=(4, 9)[seed % 2]
    )
    routes = optimum(problem)[1]
    assert leg_tree.has_long_routes(Model(problem, 1000, instance.site_numbers, counts_stops=False))
    require_proof_of(problem, certify(problem, routes if seed < 9 else [sorted(route) for route in routes]))


def test_minmax_is_proven_on_the_sites_that_decide_it():
    problem = rr.Problem(clustered(13, 1), "minmax", 3, math.inf)
    certificate = certify(problem, optimum(problem)[1], search=_search)
    require_proof_of(problem, certificate)
    assert len(certificate["proof"]["sites"]) < 13


def test_sites_at_one_address_do_not_make_the_walks_endless():
    instance = rr.Instance.from_coordinates([(0, 0), *[(3, 4)] * 7, (0, 9), (8, 1)], "nearest")
    problem = rr.Problem(instance, "minsum", 2)
    require_proof_of(problem, certify(problem, optimum(problem)[1]))


def test_the_prover_and_the_checker_round_alike_and_leave_out_sites_alike():
    for seed in range(35):
        problem = random_ruled_problem(seed, 6, scale=10.0 ** (seed % 5 - 2))
        problem = replace(problem, instance=replace(problem.instance, times=problem.instance.times * 1.1))
        exceeds = None if seed % 7 == 0 else (optimum(problem) or [100])[0]
        ours = Model(problem, exceeds, problem.instance.site_numbers[seed % 3 :], counts_stops=False)
        head = {"exceeds": exceeds, "sites": ours.sites, "count_stops": bool(ours.counts_stops)}
        theirs = CheckersModel(
            Statement(statement(problem)), head | {"shifts": ours.shifts._asdict()}, Watch(None, None)
        )
        assert (ours.cutoff, ours.budget, ours.fleet) == (theirs.cutoff, theirs.budget, theirs.fleet)
        for roads, network in zip(ours.roads, theirs.networks, strict=True):
            assert {
                name: np.array(each).tolist() for name, each in roads._asdict().items()
            } == network._asdict(), seed
