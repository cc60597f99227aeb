import json

import pytest
from typer.testing import CliRunner

from mipmodels.highs import new_highs
from reliefroute.cli.app import build_app


def command(*words):
    return CliRunner().invoke(build_app(), [str(word) for word in words])


def test_export_writes_the_model_of_the_problem_that_the_options_define(cases, tmp_path):
    path = tmp_path / "model.mps"
    done = command(
        "export", cases / "figure-1a.tsp", "--objective", "minmax", "--method", "flow", "--out", path
    )
    highs = new_highs()
    highs.readModel(str(path))
    highs.run()
    assert (done.exit_code, highs.getObjectiveValue()) == (0, pytest.approx(7))


@pytest.mark.parametrize(
    ("method", "file"), [("auto", "model.lp"), ("cuts", "model.lp"), ("bard", "model.txt")]
)
def test_export_refuses_what_it_cannot_write_and_leaves_no_file(cases, tmp_path, method, file):
    done = command("export", cases / "figure-1a.tsp", "--method", method, "--out", tmp_path / file)
    assert (done.exit_code, list(tmp_path.iterdir())) == (2, [])


def test_ladder_prints_a_row_for_each_formulation_and_draws_them(cases, tmp_path):
    done = command("ladder", cases / "figure-1a.tsp", "--cold", "--plot", tmp_path / "ladder.png")
    assert (done.exit_code, done.stdout.count("optimal")) == (0, 4)
    assert "cuts cannot take this problem" in done.stderr
    assert (tmp_path / "ladder.png").read_bytes().startswith(b"\x89PNG")


def test_ladder_gives_json_for_the_formulations_named(cases):
    done = command("ladder", cases / "figure-1a.tsp", "--cold", "--only", "flow, bard", "--json")
    rungs = json.loads(done.stdout)["rungs"]
    assert [(rung["method"], rung["value"]) for rung in rungs] == [("flow", 11), ("bard", 11)]
