import pytest

from reliefcore.instance import Instance
from verify.propositions import MM, MS, TSP, Optima, is_metric
from verify.propositions.worst_cases import FAMILIES, town_and_outposts, two_corridors, zigzag

each_family = pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)


@each_family
def test_exact_optima_of_metric_instances_give_the_formula(family):
    solved = [step for step in family.steps() if step.solved]
    assert len(solved) >= 2
    assert all(is_metric(family.build(step.size)) for step in solved)
    assert [step.ratio for step in solved] == pytest.approx([family.formula(step.size) for step in solved])


@each_family
def test_the_ratio_rises_to_its_limit(family):
    ratios = [step.ratio for step in family.steps()]
    assert ratios == sorted(ratios)
    assert 0.96 * family.limit < ratios[-1] <= family.limit
    assert family.formula(10**9) == pytest.approx(family.limit)


def test_figure_5_has_the_tour_that_the_text_states():
    optima = Optima(two_corridors(50))
    assert optima.plan(TSP, 2)[0] in ([1, 2, 3, 4, 5, 6, 7, 8], [8, 7, 6, 5, 4, 3, 2, 1])
    assert optima.measure(MM, [[1, 4, 3, 2], [8, 5, 6, 7]]) == pytest.approx(optima.la(MM, 2))


def test_figure_6_with_the_town_as_near_as_printed_has_a_far_better_optimal_tour():
    times = town_and_outposts(1000).times.copy()
    times[0, 1:7] = times[1:7, 0] = 1
    optima, tour = Optima(Instance.from_matrix(times)), [[1, 2, 3, 4, 5, 7, 6, 8]]
    assert optima.measure("cost", tour) == optima.c(TSP)
    assert optima.measure(MS, tour) < 1.51 * optima.sa(MS)


@pytest.mark.parametrize("m", [3, 10])
def test_lemma_1_minsum_visits_the_cliques_in_descending_order(m):
    assert Optima(zigzag(m, 6)).plan(MS) == [[6, 5, 4, 3, 2, 1]]


def test_a_weighted_site_stands_for_its_clique():
    weighted = zigzag(3, cliques=3)
    cliques = Instance.from_coordinates(weighted.coordinates[[0, 1, *[2] * 3, *[3] * 9]])
    assert Optima(cliques).sa(MS) == pytest.approx(Optima(weighted).sa(MS))
