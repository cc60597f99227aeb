"""The faults of the model as the paper prints it, each shown with the repair taken out, and then mended."""

import math
from itertools import permutations

import pyomo.environ as pyo
import pytest

import reliefroute as rr
from mipmodels.driver import plans
from mipmodels.driver.linear import translate
from mipmodels.formulations.bard import build
from mipmodels.highs import new_highs
from reliefcore.generated import awkward_problem, uniform
from reliefcore.measures import arrivals


def raw_optimum(model):
    """HiGHS's own answer, with none of the driver's checks."""
    linear, highs = translate(model), new_highs()
    linear.pass_to(highs)
    highs.run()
    routes = plans.decode(linear.arc_values(highs.getSolution().col_value))
    return pytest.approx(highs.getObjectiveValue()), routes


def on_a_line(*positions, **details):
    return rr.Instance.from_coordinates([(position, 0) for position in positions], **details)


def test_the_model_is_plain_pyomo_with_the_papers_rows_and_no_others():
    model = rr.build_model(rr.Problem(uniform(5), "cost", 2), "bard")
    rows = {family.name: len(family) for family in model.component_objects(pyo.Constraint)}
    assert isinstance(model, pyo.ConcreteModel)
    assert rows == {
        "visit_once": 5,
        "flow_balance": 6,
        "fleet_limit": 1,
        "next_arrival": 20,
        "first_arrival": 5,
    }


def test_there_is_no_arc_from_a_place_to_itself():
    model = rr.build_model(rr.Problem(uniform(3)), "bard")
    assert set(model.x) == {(i, j) for i in range(4) for j in range(4) if i != j}


def test_without_the_fleet_limit_minsum_sends_a_vehicle_to_each_site():
    model = rr.build_model(rr.Problem(on_a_line(0, -3, 4), "minsum", 1), "bard")
    assert raw_optimum(model) == (13, [[1, 2]])
    model.fleet_limit.deactivate()
    assert raw_optimum(model) == (7, [[1], [2]])


def test_without_the_order_rows_sites_at_one_address_close_a_loop(cases):
    model = rr.build_model(rr.Problem(rr.read(cases / "same-address.tsp"), "cost", 1), "bard")
    assert raw_optimum(model)[0] == 210
    model.order_grows.deactivate()
    assert raw_optimum(model) == (20, [[1]])


def test_order_rows_cover_the_legs_of_length_zero_alone():
    model = rr.build_model(rr.Problem(on_a_line(0, 5, 5, 9)), "bard")
    assert set(model.order_grows) == {(1, 2), (2, 1)}


def test_legs_that_the_integrality_tolerance_would_swallow_get_order_rows(cases):
    model = rr.build_model(rr.Problem(rr.read(cases / "far-cluster.tsp"), "cost", 1), "bard")
    swallowed = {(i, j) for i, j in model.inner_arcs if model.t[i][j] <= model.T * 1e-6}
    assert len(swallowed) == 6
    assert swallowed <= set(model.order_grows)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e6])
def test_t_is_large_enough_for_every_order_of_the_sites(scale):
    for seed in range(10):
        instance = awkward_problem(seed, most_sites=4, least_sites=4, scale=scale).instance
        model = rr.build_model(rr.Problem(instance), "bard")
        for route in permutations(range(1, 5)):
            a = arrivals(rr.Problem(instance), [route])
            assert all(model.t[i][j] + a[i] <= a[j] + model.T for i, j in model.inner_arcs)
            assert a.max() <= model.a[1].ub * (1 + 1e-12)


def test_t_follows_the_scale_of_the_data():
    small, large = (rr.build_model(rr.Problem(on_a_line(0, unit, 3 * unit)), "bard").T for unit in (1, 1000))
    assert large == 1000 * small


@pytest.mark.parametrize(
    ("limit", "family"), [({"capacity": 2}, "cargo_grows"), ({"max_stops": 2}, "stops_grows")]
)
def test_load_and_stop_rows_split_a_route_that_is_too_long(limit, family):
    model = rr.build_model(rr.Problem(on_a_line(0, 1, 2, 3), "cost", 2, **limit), "bard")
    assert raw_optimum(model)[0] == 8
    model.component(family).deactivate()
    assert raw_optimum(model)[0] == 6


@pytest.mark.parametrize("name", ["bard", "bard-tight", "flow"])
def test_a_detour_may_beat_the_direct_leg_and_vehicles_may_stay_idle(cases, name):
    problem = rr.Problem(rr.read(cases / "shortcut.tsp"), "minmax", 3)
    assert raw_optimum(rr.build_model(problem, name)) == (4, [[1, 2, 3]])


def test_a_known_plan_does_not_strengthen_the_model():
    with_plan, without = (translate(build(rr.Problem(uniform(5)), upper)) for upper in (500, math.inf))
    assert (with_plan.matrix != without.matrix).nnz == 0
    assert (with_plan.upper == without.upper).all()
