from dataclasses import replace

import pytest

import reliefroute as rr
from reliefcore.generated import awkward_problem, random_ruled_problem, uniform
from verify.crosscheck import cross_check, judge
from verify.crosscheck.opinions import Opinion, ask_cbc
from verify.dp import optimum

PROBLEM = rr.Problem(uniform(5), "minsum", 2)
POOR = [[1, 2, 3, 4, 5]]


@pytest.fixture(scope="module")
def proven():
    return rr.solve(PROBLEM, "dp")


def verdicts(result, time_limit=60):
    return [verdict.verdict for verdict in cross_check(result, time_limit)]


@pytest.mark.parametrize("seed", range(28))
def test_the_pulp_model_proves_what_the_dp_finds(seed):
    problem = awkward_problem(seed, most_sites=5, scale=10.0 ** (seed % 4 * 3 - 3))
    opinion, answer = ask_cbc(problem, 60), optimum(problem)
    assert opinion.doubt is None
    if answer is None:
        assert opinion.routes == []
    else:
        assert rr.check(problem, opinion.routes).feasible
        assert rr.check(problem, opinion.routes).value == pytest.approx(answer[0])


def test_both_agree_with_a_true_optimum(proven):
    assert verdicts(proven) == ["agreement", "agreement"]


def test_both_agree_that_loads_do_not_pack(cases):
    result = rr.solve(rr.Problem(rr.read(cases / "no-packing.vrp"), vehicles=2), "flow", start=False)
    assert verdicts(result) == ["agreement", "agreement"]


def test_both_disagree_with_a_false_proof(proven):
    value = rr.check(PROBLEM, POOR).value
    assert verdicts(replace(proven, routes=POOR, value=value, bound=value)) == ["disagreement"] * 2


def test_both_disagree_with_a_false_claim_that_there_is_no_plan(proven):
    forged = replace(proven, status=rr.Status.INFEASIBLE, routes=[], value=None, bound=None)
    assert verdicts(forged) == ["disagreement"] * 2


def test_both_disagree_with_a_value_below_the_optimum(proven):
    assert verdicts(replace(proven, value=proven.value - 1, bound=proven.value - 1)) == ["disagreement"] * 2


def test_a_poor_plan_that_claims_no_proof_is_not_contradicted(proven):
    honest = replace(
        proven, status=rr.Status.FEASIBLE, routes=POOR, value=rr.check(PROBLEM, POOR).value, bound=1
    )
    assert verdicts(honest) == ["agreement"] * 2


def test_a_run_that_timed_out_confirms_nothing_but_its_plan_can_refute(proven):
    timed_out = Opinion("CBC", proven.routes, "it ran out of time")
    assert judge(proven, timed_out).verdict == "no verdict"
    assert judge(replace(proven, bound=proven.value + 1), timed_out).verdict == "disagreement"


@pytest.mark.parametrize("time_limit", [0, 0.5])
def test_a_problem_beyond_both_gets_no_verdict(time_limit):
    result = rr.solve(rr.Problem(uniform(30), "minsum", 1), "paper")
    assert verdicts(result, time_limit) == ["no verdict", "no verdict"]


def test_cbc_is_not_believed_on_numbers_that_are_too_wide(cases):
    assert "too wide" in ask_cbc(rr.Problem(rr.read(cases / "far-cluster.tsp"), "cost"), 60).doubt


@pytest.mark.parametrize("seed", range(10, 26))
def test_cbc_and_the_dp_agree_under_the_rules_of_the_road(seed):
    result = rr.solve(random_ruled_problem(seed, 3), "dp")
    assert [verdict.verdict for verdict in rr.cross_check(result)] == ["agreement"] * 2
