import math
import pickle

import numpy as np
import pytest

import reliefroute as rr

TIMES = [[0, 1, 4], [2, 0, 3], [5, 6, 0]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"times": [[0, 1], [1]]}, "rows of one length"),
        ({"times": [[0, 1, 2], [1, 0, 2]]}, "square"),
        ({"times": [[0]]}, "at least one site"),
        ({"times": 5}, "square"),
        ({"times": [[0, -1], [1, 0]]}, r"times\[0\]\[1\] .* got -1"),
        ({"times": [[0, 1], [math.nan, 0]]}, r"times\[1\]\[0\] .* got nan"),
        ({"times": [[0, 1], [-math.inf, 0]]}, r"times\[1\]\[0\] .* got -inf"),
        ({"times": TIMES, "demands": [1, 2]}, "demands needs 3 entries"),
        ({"times": TIMES, "weights": [0, 1, -2]}, r"weights\[2\]"),
        ({"times": TIMES, "service": ["a", "b", "c"]}, "service must hold numbers"),
        ({"times": TIMES, "names": "abc"}, "names needs 3 entries"),
    ],
)
def test_bad_input_is_refused_by_name(arguments, message):
    with pytest.raises(rr.InputError, match=message):
        rr.Instance.from_matrix(**arguments)


def test_too_many_places_are_refused_before_the_matrix_is_made():
    with pytest.raises(rr.InputError, match="limit of 6,000"):
        rr.Instance.from_coordinates(np.zeros((1_000_000, 2)))


@pytest.mark.parametrize(("rounding", "leg"), [("exact", 2.5), ("nearest", 3), ("floor", 2)])
def test_a_half_rounds_up_as_in_tsplib(rounding, leg):
    assert rr.Instance.from_coordinates([(0, 0), (0, 2.5)], rounding).times[0, 1] == leg


def test_an_instance_does_not_change_with_the_array_that_made_it():
    times = np.array(TIMES, dtype=float)
    instance = rr.Instance.from_matrix(times)
    times[0, 1] = 99
    assert instance.times[0, 1] == 1
    assert not pickle.loads(pickle.dumps(instance)).times.flags.writeable


def test_first_keeps_the_depot_and_the_leading_sites():
    instance = rr.Instance.from_matrix(TIMES, demands=[0, 7, 8], names=["d", "a", "b"]).first(1)
    assert (instance.times.tolist(), instance.demands.tolist()) == ([[0, 1], [2, 0]], [0, 7])
    assert instance.names == ("d", "a")


@pytest.mark.parametrize(
    "arguments",
    [{"objective": "fair"}, {"vehicles": 0}, {"vehicles": 1.5}, {"capacity": math.nan}, {"max_stops": 0}],
)
def test_a_bad_problem_names_the_argument_and_its_value(arguments):
    [(name, value)] = arguments.items()
    with pytest.raises(rr.InputError, match=f"{name} must be .*{value}"):
        rr.Problem(rr.Instance.from_matrix(TIMES), **arguments)


def test_the_files_fleet_is_the_default_and_can_be_lifted():
    instance = rr.Instance.from_matrix(TIMES, capacity=1, vehicles=2)
    assert (rr.Problem(instance).capacity, rr.Problem(instance).vehicles) == (1, 2)
    assert not rr.Problem(instance, capacity=math.inf).capacitated
