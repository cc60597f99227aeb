import numpy as np
import pytest
from matplotlib.figure import Figure

import reliefroute as rr
from reliefcore.distances import euclidean
from reliefcore.generated import uniform
from reliefroute.plots import plot_progress, plot_reach, plot_routes
from reliefroute.plots.images import render
from reliefroute.plots.layout import positions
from reliefroute.solving.merging import best_of


def planned(instance, routes, bound=0):
    return best_of(rr.Problem(instance, vehicles=2), [routes], bound)


@pytest.fixture
def ax():
    return Figure().subplots()


def test_a_route_is_drawn_through_its_sites_in_order(ax):
    instance = rr.Instance.from_coordinates([(0, 0), (1, 0), (1, 1)])
    assert plot_routes(planned(instance, [[2, 1]]), ax).lines[0].get_xydata().tolist() == [
        [0, 0],
        [1, 1],
        [1, 0],
    ]


@pytest.mark.parametrize("sites", [1, 2, 300])
def test_places_without_coordinates_are_laid_out_by_their_times(sites):
    times = uniform(sites, rounding="exact").times
    assert np.allclose(euclidean(positions(rr.Instance.from_matrix(times))), times, atol=1e-5)


def test_a_region_on_the_date_line_stays_in_one_piece():
    instance = rr.Instance.from_matrix(np.ones((2, 2)), coordinates=[(179, 0), (-179, 0)], geographic=True)
    assert positions(instance)[:, 0].tolist() == [0, 2]


def test_places_at_one_address_can_be_drawn(ax):
    plot_routes(planned(rr.Instance.from_matrix(np.zeros((3, 3))), [[1], [2]]), ax)
    assert render(ax.figure, "png").startswith(b"\x89PNG")


def test_names_are_not_taken_for_mathematics(ax):
    instance = rr.Instance.from_coordinates([(0, 0), (1, 1)], names=[r"$\broken{$", "東京"])
    plot_routes(planned(instance, [[1]]), ax)
    assert render(ax.figure, "png").startswith(b"\x89PNG")
    assert [text.get_text() for text in ax.texts] == [r"$\broken{$", "東京"]


def test_progress_ends_at_the_value_and_the_bound(ax):
    lines = plot_progress(planned(rr.Instance.from_coordinates([(0, 0), (3, 4)]), [[1]], bound=2), ax).lines
    assert [(line.get_label(), line.get_ydata()[-1]) for line in lines] == [
        ("best plan", 5),
        ("lower bound", 2),
    ]


def test_the_share_reached_counts_sites_by_weight(ax):
    instance = rr.Instance.from_coordinates([(0, 0), (1, 0), (5, 0)], weights=[0, 1, 3])
    curve = plot_reach({"plan": planned(instance, [[2, 1]])}, ax).lines[0]
    assert curve.get_xydata()[:3].tolist() == [[0, 0], [5, 0.75], [9, 1]]
