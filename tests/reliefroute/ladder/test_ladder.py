import json

import pytest
from matplotlib.figure import Figure

import reliefroute as rr
from reliefcore.generated import uniform
from verify.dp import optimum

PROBLEM = rr.Problem(uniform(6), "minsum", 2)


@pytest.fixture(scope="module")
def ladder():
    return rr.compare_formulations(PROBLEM, time_limit=60)


def test_every_rung_proves_the_optimum_from_the_same_start(ladder):
    assert [rung.name for rung in ladder.rungs] == ["bard", "bard-tight", "flow", "layered"]
    assert {(rung.result.value, rung.gap) for rung in ladder.rungs} == {(optimum(PROBLEM)[0], 0)}
    assert len({rung.result.start_value for rung in ladder.rungs}) == 1


def test_the_papers_model_has_the_weakest_relaxation_and_its_size_is_counted(ladder):
    bard, *others = ladder.rungs
    assert all(bard.lp_bound < rung.lp_bound <= ladder.best_value + 1e-6 for rung in others)
    assert (bard.variables, bard.rows) == (7 * 6 + 6, 6 + 7 + 1 + 30 + 6)
    assert bard.nodes >= 1


def test_a_formulation_that_cannot_take_the_problem_is_skipped_with_the_reason(ladder):
    assert list(ladder.skipped) == ["cuts"]
    assert "it is for cost" in ladder.skipped["cuts"]


def test_the_relaxation_of_cuts_includes_the_rows_that_it_separates():
    two_groups = [(0, 0), (1, 0), (0, 1), (50, 0), (51, 0), (50, 1)]
    problem = rr.Problem(rr.Instance.from_coordinates(two_groups), "cost")
    [rung] = rr.compare_formulations(problem, ["cuts"], time_limit=60).rungs
    assert rung.lp_bound == pytest.approx(optimum(problem)[0])


def test_the_table_the_json_and_the_plot_each_show_every_rung(ladder):
    names = [rung.name for rung in ladder.rungs]
    assert [line.split("|")[1].strip() for line in str(ladder).splitlines()[2:]] == names
    assert [rung["method"] for rung in json.loads(json.dumps(ladder.to_dict()))["rungs"]] == names
    figure = ladder.plot(Figure(layout="constrained"))
    assert [label.get_text() for label in figure.axes[0].get_yticklabels()] == names


def test_a_problem_without_a_plan_is_reported_and_can_be_drawn(cases):
    ladder = rr.compare_formulations(rr.Problem(rr.read(cases / "no-packing.vrp"), vehicles=2), "flow")
    assert ladder.cells()[0][-1] == "infeasible"
    assert len(ladder.plot(Figure(layout="constrained")).axes) == 3


@pytest.mark.parametrize(
    ("names", "cause"), [(["cuts"], "cannot take"), (["dp"], "one of"), ([], "at least")]
)
def test_a_ladder_without_a_usable_rung_is_refused(names, cause):
    with pytest.raises(rr.InputError, match=cause):
        rr.compare_formulations(PROBLEM, names)
