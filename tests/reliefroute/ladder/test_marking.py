import pyomo.environ as pyo
import pytest

import reliefroute as rr
from reliefcore.generated import random_ruled_problem, uniform
from reliefroute.ladder.marking import FEATURES
from reliefroute.ladder.marking.problems import drawn_problems
from reliefroute.ladder.marking.verdict import as_code
from tests.reliefroute.homework import big_m
from verify.dp import optimum


def without(family, build=big_m):
    def mistaken(problem):
        model = build(problem)
        if model.component(family) is not None:
            model.component(family).deactivate()
        return model

    return mistaken


def posed(code):
    names = {"rr": rr}
    exec("\n".join(line.strip() for line in code.splitlines()), names)
    return names["problem"]


def test_a_right_model_passes_and_the_verdict_says_on_what():
    verdict = rr.check_formulation(big_m, most_sites=3, count=4)
    assert verdict and verdict.mistake is None
    assert str(verdict) == "big_m is right on 12 problems (minsum; up to 3 sites; features: none)."


def test_a_loop_at_one_address_is_shown_on_two_sites_as_code_that_poses_it_again():
    verdict = rr.check_formulation(without("order"))
    mistake = verdict.mistake
    assert not verdict and "is no plan" in mistake.cause and as_code(mistake.problem) in str(verdict)
    assert mistake.problem.instance.times.tolist() == [[0, 1, 1], [1, 0, 0], [1, 0, 0]]
    assert (mistake.optimum, mistake.model_value, set(mistake.x)) == (2, 0, {(1, 2), (2, 1)})


def unbounded(problem):
    model = without("first")(problem)
    model.a.domain = pyo.Reals
    return model


@pytest.mark.parametrize(
    ("model", "features", "sites", "cause"),
    [
        (without("fleet"), (), 2, "more than the fleet of 1"),
        (lambda problem: big_m(problem, M=0.5), (), 2, "no solution, although there is a plan"),
        (unbounded, (), 1, "without end"),
        (lambda problem: big_m(problem).absent, (), 1, "raises AttributeError"),
        (big_m, "weights", 1, "values the plan"),
        (without("window_closes", rr.build_model), "all", 1, "after its latest time"),
    ],
)
def test_each_kind_of_mistake_is_found_at_its_least_size(model, features, sites, cause):
    mistake = rr.check_formulation(model, features=features, count=12, seed=1).mistake
    assert cause in mistake.cause
    assert mistake.problem.sites == sites or (
        features == "all" and mistake.problem.rules == ("time windows",)
    )


def test_a_model_that_cuts_off_the_optimum_is_wrong_on_the_users_own_problem():
    problem = rr.Problem(uniform(4))

    def cut_off(problem):
        model = big_m(problem)
        model.x[0, optimum(problem)[1][0][0]].fix(0)
        return model

    mistake = rr.check_formulation(cut_off, problems=[problem]).mistake
    assert (
        mistake.problem is problem and mistake.model_value > mistake.optimum and "rules out" in mistake.cause
    )


def test_refusals_are_counted_and_neither_they_nor_a_lack_of_time_make_a_pass():
    verdict = rr.check_formulation("layered", ["cost", "minsum"], most_sites=2, count=2)
    assert (verdict.passed, verdict.tried, verdict.refused) == (True, 2, 2)
    assert not rr.check_formulation(big_m, time_limit=0).passed
    with pytest.raises(rr.InputError, match="no problem was tried: layered cannot take"):
        rr.check_formulation("layered", "cost", most_sites=1)


@pytest.mark.parametrize("feature", FEATURES)
def test_drawn_problems_have_the_feature_that_was_asked_for_and_no_other(feature):
    problems = list(drawn_problems(["minsum"], [feature], [3], 2, seed=0))
    present = {name for name, out in FEATURES.items() for p in problems if as_code(out(p)) != as_code(p)}
    assert present == {feature}


def test_the_code_that_is_shown_poses_the_same_problem():
    for seed in range(40):
        problem = random_ruled_problem(seed, 3)
        again = posed(as_code(problem))
        assert (optimum(again), again.kinds, again.rules) == (optimum(problem), problem.kinds, problem.rules)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"features": ["loads"]}, "one of capacity"),
        ({"objective": []}, "objective"),
        ({"problems": [1]}, "Problem"),
    ],
)
def test_a_mistaken_argument_is_named(arguments, cause):
    with pytest.raises(rr.InputError, match=cause):
        rr.check_formulation(big_m, **arguments)
