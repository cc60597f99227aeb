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
