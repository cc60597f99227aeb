import json
import math
from dataclasses import replace

import pytest

import reliefroute as rr
from reliefcore.generated import uniform
from reliefroute.gaps import shipped
from verify.dp import optimum

PLAN = [[1, 2, 3], [4, 5]]


@pytest.fixture(params=["nearest", "exact"])
def problem(request, monkeypatch):
    """A problem that the table holds, and nothing else."""
    problem = rr.Problem(uniform(5, rounding=request.param), "minsum", 2)
    ship(monkeypatch, problem, *optimum(problem))
    return problem


def ship(monkeypatch, problem, value, routes):
    row = {"optimum": f"{value:.12g}", "routes": json.dumps(routes)}
    monkeypatch.setattr(shipped, "_rows", lambda: {shipped.key_of(problem): row})


def test_a_shipped_optimum_is_used_and_labelled(problem):
    gap = rr.measure_gap(problem, PLAN, time_limit=0)
    assert (gap.proven, gap.source, gap.result.value) == (True, "shipped", pytest.approx(optimum(problem)[0]))
    table = rr.benchmark(lambda _: PLAN, [problem])
    assert table.records()[0]["source"] == "shipped"
    assert all("was not proven again" in text for text in (str(table), table.render("latex")))


def test_it_can_be_switched_off(problem):
    assert rr.measure_gap(problem, PLAN, method="dp", shipped=False).source == "solved"


def test_a_wrong_setting_is_refused_though_nothing_is_solved(problem):
    with pytest.raises(rr.InputError, match="method must be one of"):
        rr.measure_gap(problem, PLAN, method="best")


def test_names_and_idle_limits_play_no_part_and_all_else_does(problem):
    instance, times = problem.instance, problem.instance.times.copy()
    times[2, 3] += 1
    same = [{"instance": replace(instance, name="other")}, {"capacity": 5}, {"max_stops": 9}]
    others = [
        *({"objective": "cost"}, {"vehicles": 3}, {"capacity": 4}, {"max_stops": 4}, {"count_return": True}),
        *({"max_duration": 900}, {"open_routes": True}, {"max_cost": 900}),
        {"vehicle_types": [rr.VehicleType(2, fixed_cost=1)]},
        *({"instance": replace(instance, **change)} for change in ({"times": times}, {"depots": (0, 5)})),
        {"instance": replace(instance, latest=[math.inf] * 5 + [900])},
    ]
    assert {shipped.key_of(replace(problem, **change)) for change in same} == {shipped.key_of(problem)}
    assert len({shipped.key_of(replace(problem, **change)) for change in [{}, *others]}) == len(others) + 1


def test_a_plan_that_disproves_the_table_is_measured_by_a_solve(problem, monkeypatch):
    ship(monkeypatch, problem, rr.check(problem, PLAN).value, PLAN)
    gap = rr.measure_gap(problem, optimum(problem)[1], method="dp")
    assert (gap.source, gap.share) == ("solved", 0)


def test_the_optimum_of_a_benchmark_is_known_at_once(data):
    [path] = data.rglob("B-n57-k7.vrp")
    problem = rr.Problem(rr.read(path), "cost")
    gap = rr.measure_gap(
        problem, rr.read_plan(next(data.rglob("B-n57-k7.sol")), problem.instance), time_limit=0
    )
    assert (gap.value, gap.result.value, gap.proven) == (1155, 1153, True)
