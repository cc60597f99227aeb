from dataclasses import replace

import pytest
from matplotlib.figure import Figure

import reliefroute as rr
from reliefroute.plots import plot_frontier
from reliefroute.solving.merging import best_of
from reliefroute.tradeoffs.curve import Curve

PROBLEM = rr.Problem(rr.Instance.from_coordinates([(0, 0), (1, 0)], unit="min"), "minmax")
PAIRS = [(500, 400), (505, 399), (520, 345), (600, 335)]


def plans(*pairs):
    solved = best_of(PROBLEM, [[[1]]], 0)
    return [replace(solved, metrics={"cost": cost, "minmax": wait, "minsum": wait}) for cost, wait in pairs]


def curve(settled="11111", problem=PROBLEM):
    return Curve(problem, plans(*PAIRS), [flag == "1" for flag in settled])


def test_the_sentences_speak_of_the_best_buy_and_of_the_far_end():
    assert curve().sentences() == [
        "4% more driving reaches the last site 55 minutes sooner (plan 3).",
        "20% more driving reaches the last site 1 hour 5 minutes sooner (plan 4).",
    ]
    priced = replace(PROBLEM, objective="minsum", vehicle_types=[rr.VehicleType(fixed_cost=9)])
    assert (
        curve(problem=priced).sentences()[0].startswith("4% more cost cuts the average wait per site by 55")
    )


@pytest.mark.parametrize(
    ("settled", "words"),
    [
        ("11111", "Proven complete"),
        ("01111", "may lie before plan 1. It is proven that none is missing from 3 of the 3 steps"),
        ("11001", "may lie between plans 2 and 4. It is proven that none is cheaper than plan 1, none is"),
        ("00001", "plans 1 and 4. It is proven that none beats plan 4 on the latest arrival."),
        ("10100", "may lie between plans 1 and 2, 3 and 4; after plan 4."),
    ],
)
def test_the_proof_names_each_stretch_that_is_open(settled, words):
    assert words in curve(settled).proof()


def test_the_table_and_the_plot_mark_the_same_open_step():
    assert [row[-1] for row in curve("11011").table()[1:]] == [
        "",
        "",
        "not proven",
        "",
    ]
    shaded, dots = plot_frontier(curve("11011"), Figure().subplots()).collections
    assert shaded.get_paths()[0].get_extents().extents == pytest.approx([0.01, 345, 0.04, 399])
    assert (dots.get_facecolors().min(axis=1) == 1).tolist() == [False, True, True, False]


@pytest.mark.parametrize(
    ("choice", "position"), [("1", 0), ("4", 3), ("100%", 0), ("103.9%", 1), ("104%", 2)]
)
def test_a_plan_is_chosen_by_its_number_or_by_a_budget(choice, position):
    assert curve().choose(choice) == position


@pytest.mark.parametrize("choice", ["0", "5", "-1", "2.5", "5%", "best", ""])
def test_a_plan_that_is_not_on_the_curve_is_refused(choice):
    with pytest.raises(rr.InputError, match="--plan"):
        curve().choose(choice)


def test_a_further_plan_takes_its_place_on_the_curve_and_claims_no_proof():
    tie, better, worse = plans((500, 400), (590, 330), (700, 331))
    merged = curve("11100").including([tie, better, worse])
    assert [merged.pair(plan) for plan in merged.results] == [*PAIRS[:3], (590, 330)]
    assert merged.results[0] is tie
    assert merged.settled == [True, True, True, False, False]
    assert curve().including(plans((510, 360))).settled == [True, True, False, False, True, True]
