import csv
from itertools import product
from statistics import fmean

import pytest

from reliefcore import measures
from reliefcore.errors import InputError
from reliefcore.generated import clustered, uniform
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefroute.batch.runner import Job, Outcome
from reliefroute.solving.merging import best_of
from reliefroute.studies.tables import run_tables
from reliefroute.studies.tables.directions import least_semideviation, turned
from reliefroute.studies.tables.fleets import FLEETS, Fleet
from reliefroute.studies.tables.ratios import TABLES, cells, published
from reliefroute.studies.tables.sharing import pooled
from reliefroute.studies.tables.solves import Row, row_of
from verify.checker import check
from verify.dp import optimum

SMALL = [uniform(11, 1), clustered(11, 2)]
COLUMNS = "instance,vehicles,max_stops,objective,status,value,bound,cost,minsum,minmax"


def solved(problem):
    value, routes = optimum(problem)
    return Outcome(Job(problem), best_of(problem, [routes], value))


def losers(rows):
    """The rows that another plan for the same fleet beats on their own measure."""
    return [
        row
        for row, other in product(rows, rows)
        if (row.instance, row.fleet) == (other.instance, other.fleet)
        and getattr(other, row.objective) < row.value
    ]


def test_the_exact_study_gives_the_optima_with_fewer_solves_and_can_be_derived_again(tmp_path):
    study = run_tables(SMALL, "auto", 60, tmp_path, workers=1)
    instances = {instance.name: instance for instance in SMALL}
    for row in study.rows:
        problem = Problem(instances[row.instance], row.objective, row.vehicles, max_stops=row.max_stops)
        routes = [[int(site) for site in route.split()] for route in row.routes.split("/")]
        assert row.proven and row.value == row.bound == optimum(problem)[0]
        assert check(problem, routes).feasible and check(problem, routes).value == row.value
    saved = {path: path.stat().st_mtime_ns for path in (tmp_path / "solves").iterdir()}
    assert len(saved) < len(study.rows) == 42
    assert run_tables(SMALL, "auto", 60, tmp_path, solve=False) == study
    assert run_tables(SMALL, "auto", 120, tmp_path) == study
    assert saved == {path: path.stat().st_mtime_ns for path in (tmp_path / "solves").iterdir()}


def test_the_papers_study_shares_plans_within_a_fleet_unless_told_not_to(tmp_path):
    instances = [clustered(22, 1), uniform(22, 1)]
    study = run_tables(instances, "paper", 60, tmp_path, workers=1)
    alone = run_tables(instances, "paper", 60, tmp_path, solve=False, share=False)
    assert losers(alone.rows) and not losers(study.rows)
    assert [row.value for row in alone.rows] == [row.own_value for row in study.rows]
    assert all(
        row.plan_from.endswith(f"k={row.vehicles} Q={row.max_stops}") for row in study.rows if row.plan_from
    )

    study.save(tmp_path)
    assert (tmp_path / "solves.csv").read_text().startswith(COLUMNS)
    written = {path.name for path in tmp_path.iterdir()}
    assert {f"table{number}.{kind}" for number in range(1, 8) for kind in ("csv", "md", "tex")} < written
    assert {f"figure{number}.{kind}" for number in (11, 12) for kind in ("png", "pdf")} < written
    with (tmp_path / "table4.csv").open() as file:
        line = list(csv.DictReader(file))[2]
    latest = {row.objective: row.minmax for row in study.rows[:21] if row.fleet == Fleet(5, 3)}
    assert (line["set"], line["ratio"], line["paper_avg"]) == ("clustered", "la(VRP)/la(MM)", "3.63")
    assert float(line["avg"]) == pytest.approx(latest["cost"] / latest["minmax"], abs=1e-6)
    for kind in ("md", "tex"):
        text = (tmp_path / f"table4.{kind}").read_text()
        assert f"{float(line['avg']):.3f} (3.630)" in text and "generated" in text


@pytest.mark.parametrize("objective", ["cost", "minsum", "minmax"])
def test_what_other_problems_tell_a_problem_is_true(objective):
    instance = uniform(9, 3)
    fleets = [(1, 9), (2, 5), (2, 9), (3, 3), (3, 5), (4, 3)]
    outcomes = [
        solved(Problem(instance, o, k, max_stops=q)) for o in ("cost", "minsum", "minmax") for k, q in fleets
    ]
    for own in (outcome for outcome in outcomes if outcome.result.objective == objective):
        told, _ = pooled(own.job.problem, [outcome for outcome in outcomes if outcome is not own])
        assert (told.bound or 0) <= own.result.value <= told.value and not told.warnings


def test_a_looser_optimum_proves_a_tighter_problem_only_if_it_fits():
    line = Instance.from_coordinates([(0, 0), (1, 0), (2, 0), (3, 0), (-1, 0)])
    loose = solved(Problem(line, "minsum", 2))
    fits, _ = pooled(Problem(line, "minsum", 2, max_stops=3), [loose])
    too_long, _ = pooled(Problem(line, "minsum", 2, max_stops=2), [loose])
    assert (fits.status, fits.value) == ("optimal", 7)
    assert (too_long.status, too_long.bound) == ("unknown", 7)


def test_a_plan_for_another_objective_does_not_stand_in_for_a_lost_solve():
    fleet = Fleet(5, 3)
    lost = Outcome(Job(fleet.problem(SMALL[0], "minmax")), None, error="crashed")
    row = row_of(fleet, lost, [lost, solved(fleet.problem(SMALL[0], "cost"))])
    assert (row.status, row.value) == ("unknown", None)


def test_directions_are_the_best_of_all_choices():
    problem, routes = Problem(SMALL[0], vehicles=3), [[1, 2, 3, 4], [5, 6, 7], [8, 9, 10, 11]]
    choices = [
        measures.metrics(problem, plan) for plan in product(*([route, route[::-1]] for route in routes))
    ]
    for objective in ("minsum", "minmax"):
        best = measures.value(problem, turned(SMALL[0], routes, objective), objective)
        assert best == min(choice[objective] for choice in choices)
    assert least_semideviation(SMALL[0], routes) == pytest.approx(
        min(c["upper_semideviation"] for c in choices)
    )


def test_the_fleets_have_the_papers_stop_limits_and_the_looser_come_first():
    assert [fleet.max_stops(31) for fleet in sorted(FLEETS)] == [31, 7, 19, 31, 4, 18, 31]
    for place, fleet in enumerate(FLEETS):
        assert not any(
            f.vehicles >= fleet.vehicles and f.max_stops(31) >= fleet.max_stops(31)
            for f in FLEETS[place + 1 :]
        )


def test_a_cell_averages_ratios_and_counts_instances_with_both_plans_proven():
    def row(instance, objective, minmax, status):
        return Row(instance, 1, 9, objective, status, minmax=minmax, set="Augerat-B", level=1)

    rows = [row("x", "cost", 30, "optimal"), row("x", "minmax", 10, "optimal")]
    rows += [row("y", "cost", 40, "optimal"), row("y", "minmax", 40, "feasible")]
    rows += [row("z", "cost", 50, "optimal"), row("z", "minmax", None, "unknown")]
    cell = cells(TABLES[1], rows)[0]
    assert (cell.ours, cell.proven, cell.instances) == ({"min": 1, "max": 3, "avg": fmean([1, 3])}, 1, 2)
    assert cell.paper == {"min": 0.912, "max": 1.146, "avg": 1.020}


def test_a_ratio_that_the_paper_prints_twice_has_the_same_figures_both_times():
    seen, repeats = {}, 0
    for table, name in product(TABLES, ("Augerat-A", "Augerat-B", "Golden")):
        for column, ratio in enumerate(table.ratios):
            figures = [line[column] for line in published()[table.number, name].values()]
            repeats += (name, ratio) in seen
            assert seen.setdefault((name, ratio), figures) == figures
    assert repeats == 54


@pytest.mark.parametrize(
    ("instances", "settings", "cause"),
    [
        (SMALL, {"method": "bard"}, "auto, paper"),
        (SMALL, {"share": False}, "only the method paper"),
        (SMALL, {"solve": False}, "no saved solves"),
        (SMALL * 2, {}, "a different name"),
        ([Instance.from_matrix([[0, 1], [2, 0]])], {}, "symmetric"),
    ],
)
def test_a_study_that_cannot_be_made_is_refused(instances, settings, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        run_tables(instances, folder=tmp_path, **settings)
