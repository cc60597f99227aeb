import csv
from dataclasses import replace

import pytest

import reliefroute as rr
from reliefroute.batch.progress import Meter
from reliefroute.gaps.gap import Gap
from reliefroute.gaps.pairing import pair_files
from reliefroute.gaps.table import GapTable
from reliefroute.solving.merging import best_of

HOSTILE = r"=a_b & 50% | <i>$x$</i> \input{y}"


@pytest.fixture
def problem(cases):
    return rr.Problem(rr.read(cases / "figure-1a.tsp"))


@pytest.fixture
def table(problem):
    proven = Gap(HOSTILE, problem, [[1, 2, 3]], 15, best_of(problem, [[[1, 3, 2]]], 11))
    return GapTable([proven, replace(proven, name="open", result=best_of(problem, [[[1, 3, 2]]], 10))])


def test_one_call_measures_a_function_and_survives_its_faults(problem):
    answers = iter([lambda: [[1, 2, 3]], lambda: [[1]], lambda: 1 / 0, lambda: None, lambda: [(3, 1, 2)]])
    table = rr.benchmark(lambda _: next(answers)(), [problem] * 5, method="dp", jobs=1)
    assert [gap.share for gap in table] == [pytest.approx(4 / 11), None, None, None, 0]
    assert [gap.fault.split()[:3] for gap in table if gap.fault] == [
        ["infeasible:", "site", "2"],
        ["the", "function", "raised"],
        ["the", "function", "returned"],
    ]
    assert table.mean_gap_to_optimum == pytest.approx(2 / 11)


def test_gaps_to_optima_and_to_bounds_share_no_column_and_no_mean(table):
    proven, unproven = table.records()
    assert (proven["gap_to_optimum"], proven["gap_to_bound"]) == (pytest.approx(4 / 11), None)
    assert (unproven["optimum"], unproven["gap_to_optimum"], unproven["gap_to_bound"]) == (None, None, 0.5)
    assert (table.mean_gap_to_optimum, table.mean_gap_to_bound) == (pytest.approx(4 / 11), 0.5)


def test_there_is_no_share_above_a_bound_of_0(problem):
    assert Gap("", problem, [[1, 2, 3]], 15, best_of(problem, [[[1, 2, 3]]], 0)).share is None


def test_names_stay_text_in_every_form(table):
    assert list(csv.reader(table.render("csv").splitlines()))[1][0] == f"'{HOSTILE}"
    assert r"| =a_b &amp; 50% \| &lt;i&gt;\$x\$&lt;/i&gt; \\input{y} |" in table.render("markdown")
    assert (
        r"=a\_b \& 50\% \textbar{} \textless{}i\textgreater{}\$x\$\textless{}/i\textgreater{} "
        r"\textbackslash{}input\{y\} &"
    ) in table.render("latex")
    assert "<i>" not in table._repr_html_()


def test_plans_find_their_instances_by_name_at_any_depth(tmp_path):
    for name in (
        "in/A/n100.vrp",
        "in/A/n80.vrp",
        "in/n80.csv",
        "out/n100.sol",
        "out/x/n80.sol",
        "out/y/n80.json",
    ):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    pairs, warnings = pair_files(tmp_path / "in", tmp_path / "out")
    found = [(pair.name, pair.instance.name) for pair in pairs]
    assert (found, warnings) == (
        [("n100", "n100.vrp"), ("x/n80.sol", "n80.vrp"), ("y/n80.json", "n80.vrp")],
        [],
    )


def test_an_instance_without_an_ending_is_paired_if_a_plan_has_its_name(tmp_path):
    for name in ("p01", "p01.sol", "LICENSE"):
        (tmp_path / name).touch()
    assert pair_files(tmp_path, tmp_path) == ([("p01", tmp_path / "p01", tmp_path / "p01.sol")], [])


def test_ctrl_c_keeps_the_solved_rows_and_promises_no_folder_where_there_is_none(
    problem, monkeypatch, capsys
):
    def interrupt_after_one(_, done, *__):
        if done:
            raise KeyboardInterrupt

    monkeypatch.setattr(Meter, "show", interrupt_after_one)
    problems = [problem, replace(problem, objective="cost")]
    table = rr.benchmark(lambda _: [[1, 2, 3]], problems, method="dp", jobs=1, progress=True)
    assert table.interrupted
    assert [(gap.share, gap.fault) for gap in table] == [
        (pytest.approx(4 / 11), None),
        (None, "not solved: interrupted"),
    ]
    assert "second run" not in capsys.readouterr().err


def test_several_runs_give_best_mean_and_spread(problem):
    plans = [[[1, 2, 3]], [[1, 3, 2]], [[1]], [[1, 2, 3]]]  # worth 15, 11, nothing and 15
    problems = {"first": problem, "second": replace(problem, objective="minmax")}
    table = rr.benchmark(lambda _, seed: plans[seed], problems, runs=4, method="dp", jobs=1)
    first, second = table.by_problem().records()
    assert [first[key] for key in ("instance", "runs", "best", "worst", "optimum")] == [
        "first",
        3,
        11,
        15,
        11,
    ]
    assert (first["mean"], first["sd"]) == pytest.approx((41 / 3, 4 / 3**0.5))
    assert (first["best_gap_to_optimum"], first["mean_gap_to_optimum"]) == (0, pytest.approx(8 / 33))
    assert first["note"].startswith("1 of 4 runs failed: infeasible")
    assert (len(table), second["instance"], table.to_dict()["problems"][0]) == (8, "second", first)
    assert "for the best run" in str(table)


def test_runs_without_a_proof_are_measured_from_the_bound_alone(table):
    unproven = table.gaps[1]
    [row] = GapTable([unproven, replace(unproven, value=11)]).by_problem().records()
    assert (row["optimum"], row["mean_gap_to_optimum"], row["bound"]) == (None, None, 10)
    assert (row["best_gap_to_bound"], row["mean_gap_to_bound"]) == pytest.approx((0.1, 0.3))


def test_a_plan_is_measured_with_its_own_vehicles_or_else_the_best(problem):
    types = [rr.VehicleType(fixed_cost=9), rr.VehicleType(fixed_cost=2)]
    problem = rr.Problem(problem.instance, "cost", 1, vehicle_types=types)
    best = rr.solve(problem, "dp")
    given, free = (rr.measure_gap(problem, best.routes, route_types=own, method="dp") for own in ([0], None))
    assert (given.route_types, given.value - best.value, given.result.route_types) == ([0], 7, [1])
    assert (free.route_types, free.share) == ([1], 0)


def test_an_instance_without_an_ending_finds_its_plan_and_a_readme_is_not_missed(tmp_path):
    for name in ("p01", "p01.sol", "README"):
        (tmp_path / name).touch()
    assert pair_files(tmp_path, tmp_path) == ([("p01", tmp_path / "p01", tmp_path / "p01.sol")], [])
