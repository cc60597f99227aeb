import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliefcore.instance import Instance
from verify.propositions import MS, PROPOSITIONS, Optima, Sides, is_metric
from verify.propositions.counterexamples import CROSSED, UNCROSSED, counterexamples, crossing
from verify.propositions.survey import metric_case, survey

POINTS = st.lists(st.tuples(st.integers(-30, 30), st.integers(-30, 30)), min_size=2, max_size=8)


def test_the_twelve_propositions_hold_on_random_metric_instances():
    cases = [metric_case(seed) for seed in range(120)]
    findings = survey(cases)
    assert all(is_metric(case.instance) for case in cases)
    assert [finding.proposition.number for finding in findings] == list(range(1, 13))
    assert all(finding.cases >= 60 and not finding.broken_by for finding in findings)


@settings(max_examples=60)
@given(POINTS, st.integers(1, 4), st.integers(0, 2))
def test_the_propositions_hold_for_points_on_a_grid(points, k, spare):
    case = Optima(Instance.from_coordinates(points), k, math.ceil((len(points) - 1) / k) + spare)
    assert [p.number for p in PROPOSITIONS if p.applies(case) and not p.sides(case).holds] == []


@pytest.mark.parametrize("proposition", PROPOSITIONS, ids=lambda proposition: proposition.number)
def test_the_survey_refutes_a_bound_of_half_the_size(proposition):
    def halved(case):
        small, large = proposition.sides(case)
        return Sides(small, large / 2)

    [finding] = survey(map(metric_case, range(40)), [replace(proposition, sides=halved)])
    assert finding.broken_by and finding.closest > 1


def test_each_counterexample_breaks_its_claim():
    found = counterexamples()
    assert not any(example.sides.holds for example in found)
    assert [example.sides for example in found[:2]] == [(3, 1), (11, 10)]
    assert [example.instance.name for example in found if not is_metric(example.instance)] == ["no-way-home"]


def test_the_best_minsum_route_of_figure_8_crosses_itself():
    instance = crossing()

    def separates(a, b, c, d):
        (x, y), others = instance.coordinates[b] - instance.coordinates[a], instance.coordinates[[c, d]]
        sides = (others - instance.coordinates[a]) @ [-y, x]
        return sides[0] * sides[1] < 0

    assert Optima(instance).plan(MS) == [CROSSED]
    assert separates(1, 4, 2, 5) and separates(2, 5, 1, 4)
    assert [CROSSED[0], *CROSSED[3:0:-1], CROSSED[4]] == UNCROSSED
