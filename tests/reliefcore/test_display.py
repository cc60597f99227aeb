import pytest

from reliefcore.display import number, percent
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefcore.text import aligned
from reliefroute.solving.merging import best_of


@pytest.mark.parametrize(
    ("value", "shown"),
    [(None, "-"), (18000012.0, "18000012"), (53321382.757413, "53321382.76"), (0.00123456789, "0.00123457")],
)
def test_numbers_keep_their_leading_digits(value, shown):
    assert number(value) == shown


def test_an_open_gap_never_prints_as_zero():
    assert (percent(0), percent(1e-7)) == ("0.00%", "<0.01%")


def test_wide_letters_keep_columns_in_line():
    assert aligned([["東京", "1"], ["Rome", "22"]]) == ["東京   1", "Rome  22"]


def test_a_notebook_shows_the_verdict_and_the_stops_with_names_as_text():
    instance = Instance.from_coordinates([(0, 0), (3, 4)], names=["Depot", "<b>$1 or $2"])
    page = best_of(Problem(instance), [[[1]]], 4)._repr_html_()
    assert "minsum 5: feasible, bound 4, gap 20.00%" in page
    assert "Depot &rarr; &lt;b&gt;<span>$</span>1 or <span>$</span>2&nbsp;<small>(5)" in page


def test_a_result_without_a_plan_displays_too():
    problem = Problem(Instance.from_coordinates([(0, 0), (3, 4)]), capacity=0)
    assert "no plan exists" in best_of(problem, [], float("inf"))._repr_html_()
