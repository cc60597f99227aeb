"""Whatever the checker accepts, the dynamic program must agree with."""

import copy
import math
import random
from functools import cache
from itertools import product

import pytest

import reliefroute as rr
from mipmodels.certifying import closing, columns, pricing, route_tree
from mipmodels.certifying.model import Model
from reliefcore.generated import random_ruled_problem, uniform
from reliefroute.soak.cases import soak_start
from tests.certificate_tools import HOBBLED, SAMPLES, certify, claiming, five_sites, problem_of
from verify.certificates.checking import verify_certificate
from verify.certificates.reading import load
from verify.dp import optimum

#: Seconds. A changed proof may let walks circle without end.
PATIENCE = 0.2
ODD = [None, True, "bound", -1, 0, 1, 0.5, 2**59, 2**64, 1e300, [], {}, [[1], 1]]


@cache
def honest():
    made = [certify(random_ruled_problem(seed, 5), options=HOBBLED[seed % 4]) for seed in range(12)]
    return [*(each for each in made if each["proof"]), five_sites(), *map(load, sorted(SAMPLES.glob("*.gz")))]


def fields(node, kind=""):
    """Each value within, as its kind, its container and its key. A kind is the path without positions."""
    for key in node if isinstance(node, dict) else range(len(node)):
        here = f"{kind}.{key}" if isinstance(node, dict) else f"{kind}[]"
        yield here, node, key
        if isinstance(node[key], dict | list):
            yield from fields(node[key], here)


@cache
def by_kind():
    """For each kind of field, the honest certificates that have one."""
    found = {}
    for certificate in honest():
        for kind in {kind for kind, _, _ in fields(certificate)}:
            found.setdefault(kind, []).append(certificate)
    return dict(sorted(found.items()))


def mutate(certificate, draw, kind):
    node, key = draw.choice([place for other, *place in fields(certificate) if other == kind])
    old, chance = node[key], draw.random()
    if chance < 0.1:
        node[key] = copy.deepcopy(draw.choice(ODD))
    elif chance < 0.2 or isinstance(old, dict):
        del node[key]
    elif isinstance(old, bool):
        node[key] = not old
    elif isinstance(old, list):
        node[key] = draw.choice([old[::-1], old[1:], old + old[:1], draw.sample(old, len(old))])
    elif isinstance(old, str):
        node[key] = draw.choice(["cost", "minsum", "minmax", "bound", "list", "search"])
    elif old is None:
        node[key] = draw.randrange(100)
    else:
        node[key] = draw.choice([old - 1, old + 1, old // 2, old * 2, -old, 0, old + old // 16])


def least_value(certificate):
    try:
        return (optimum(problem_of(certificate)) or [math.inf])[0]
    except rr.InputError:  # such as a window that closes before it opens, which only the checker takes
        return None


def test_a_certificate_with_any_field_changed_is_refused_or_still_true():
    draw, accepted = random.Random(0), 0
    for kind, turn in product(by_kind(), range(8)):
        certificate = copy.deepcopy(draw.choice(by_kind()[kind]))
        mutate(certificate, draw, kind)
        if kind.startswith(".problem") and turn % 2:  # so that the plan does not give the change away
            certificate |= {"routes": [], "route_types": [], "value": None}
        verdict = verify_certificate(certificate, PATIENCE)
        if verdict.valid and (best := least_value(certificate)) is not None:
            accepted += 1
            assert verdict.bound <= best * (1 + 1e-11), certificate
            if certificate["value"] is not None:
                types = certificate.get("route_types", [0] * len(certificate["routes"]))
                plan = rr.check(problem_of(certificate), certificate["routes"], types)
                assert (plan.violations, plan.value) == ([], pytest.approx(certificate["value"])), certificate
    assert accepted > 50
    steps = ("prices", "sets", "pairs", "types", "cost", "memories", "sites", "entries")
    assert {f".proof.steps[].{field}" for field in steps} < set(by_kind())


def test_no_change_to_a_proof_makes_it_prove_a_false_bound():
    draw = random.Random(1)
    for kind, _ in product((kind for kind in by_kind() if kind.startswith(".proof.")), range(8)):
        true = draw.choice([each for each in by_kind()[kind] if each["value"]])
        forged = claiming(copy.deepcopy(true), true["value"] * (1 + 1e-9))
        mutate(forged, draw, kind)
        assert not verify_certificate(forged, PATIENCE).valid, forged


@cache
def second_best(seed):
    """A problem, a plan just above its optimum, and the optimum."""
    problem = rr.Problem(uniform(6, seed), ("cost", "minsum")[seed % 2], 3, max_stops=2 + seed % 3 // 2)
    value, routes = optimum(problem)
    return problem, soak_start(2, problem, routes)[1], value


def dropping_routes(monkeypatch):
    real = pricing.WalkPricer.listed
    monkeypatch.setattr(pricing.WalkPricer, "listed", lambda *given: real(*given)[::3])


def pricing_loosely(monkeypatch):
    real = pricing.WalkPricer.price

    def price(self, multipliers, *given):
        least, routes = real(self, multipliers, *given)
        return least + multipliers.model.cutoff // 20, routes

    monkeypatch.setattr(pricing.WalkPricer, "price", price)


def cutting_too_deep(monkeypatch):
    real = Model.vehicles_needed
    monkeypatch.setattr(
        Model, "vehicles_needed", lambda model, sets: real(model, sets) + (sets.sum(axis=1) > 1)
    )


def searching_idly(monkeypatch):
    monkeypatch.setattr(closing, "has_no_plan", lambda *_: True)
    monkeypatch.setattr("mipmodels.certifying.generation._look_for_plan", lambda *_: None)


def branching_past_plans(monkeypatch):
    real = columns.Rows.limited
    monkeypatch.setattr(
        columns.Rows, "limited", lambda rows, row, lower, upper: real(rows, row, lower + 1, upper - 1)
    )
    monkeypatch.setattr(route_tree, "_GOOD_PROGRESS", 1)


@pytest.mark.parametrize(
    "plant", [dropping_routes, pricing_loosely, cutting_too_deep, searching_idly, branching_past_plans]
)
def test_a_prover_that_prunes_too_much_is_caught_calling_worse_plans_optimal(plant, monkeypatch):
    plant(monkeypatch)
    options, false_claims = HOBBLED[2 if plant is branching_past_plans else 1], 0
    for problem, routes, best in map(second_best, range(4)):
        certificate = certify(problem, routes, options)
        if certificate["bound"] > best:
            false_claims += 1
            assert verify_certificate(certificate).reason.startswith("step ")
    assert false_claims
