from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import reliefroute as rr
from reliefcore.distances import euclidean
from reliefcore.generated import uniform
from reliefroute.plots import plot_progress, plot_reach, plot_routes
from reliefroute.plots.images import render
from reliefroute.plots.layout import Ground, positions
from reliefroute.solving.merging import best_of
from tests.reliefroute.ruled_plan import ruled_plan, ruled_problem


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
    assert [text.get_text() for text in ax.texts][:2] == [r"$\broken{$", "東京"]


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


def test_a_map_follows_the_roads_from_each_depot_and_has_a_true_scale(ax):
    plot_routes(ruled_plan(open_routes=True), ax)
    render(ax.figure, "png")
    lorry, pickup, closed, _ = (line.get_xydata()[:, 1].round(2).tolist() for line in ax.lines)
    assert (lorry, pickup, closed) == ([18, 18.1, 18.1, 18.1, 18.1, 18], [18.2, 18.3], [18, 18])
    assert [text.get_text() for text in ax.texts][5:] == ["1", "2", "1", "10 km"]
    assert Ground(ruled_problem().instance).scale_bar(0.5) == (pytest.approx(50 / 111.195, 1e-5), "50 km")


def test_a_crowded_map_shows_every_name_and_number_clear_of_the_others():
    towns = rr.read(Path(__file__).parents[3] / "benchmarks/towns/haiti.csv").first(36)
    ax = plot_routes(planned(towns, [range(1, 19), range(19, 37)]), Figure((7, 6)).subplots())
    render(ax.figure, "png")
    boxes = [text.get_window_extent().padded(-1) for text in ax.texts if text.get_visible()]
    assert len(boxes) == 37 + 36 + 1
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_missing_legs_are_laid_out_by_the_way_round():
    times = np.abs(np.subtract.outer(*[np.arange(4.0)] * 2))
    instance = rr.Instance.from_matrix(np.where(times > 1, np.inf, times))
    assert np.allclose(euclidean(positions(instance)), times, atol=1e-5)


def test_a_further_depot_is_not_counted_as_a_site_that_is_reached_at_once(ax):
    instance = rr.Instance.from_coordinates([(0, 0), (9, 0), (2, 0)], depots=(0, 1))
    assert plot_reach({"plan": planned(instance, [[2]])}, ax).lines[0].get_xydata()[1].tolist() == [2, 1]


def test_vehicles_on_one_road_do_not_hide_each_other():
    ground = Ground(ruled_problem().instance)
    eastward = [ground.in_lane(np.array([(0.0, 0), (1, 0)]), vehicle)[0, 1] for vehicle in (1, 2, 3)]
    assert 0 > eastward[0] > eastward[1] > eastward[2] > -0.01
