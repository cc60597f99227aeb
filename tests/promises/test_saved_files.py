"""What a release saved opens, whole, in every later one. The samples were written by the release itself."""

import csv
import json
import shutil
from pathlib import Path

import pytest

import reliefroute as rr
from reliefroute.studies.figure10 import figure10
from reliefroute.studies.runner import run_jobs, saved_outcomes
from reliefroute.studies.tables import run_tables
from tests.promises import samples


@pytest.fixture(params=["0.1.0"])
def saved(request, tmp_path):
    return Path(shutil.copytree(Path(__file__).parent / request.param, tmp_path / "saved"))


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def holds(whole, part):
    """A later release may add fields, and changes none."""
    return {key: whole.get(key) for key in part} == part


@pytest.mark.parametrize("name", ["plan.json", "no-plan.json"])
def test_a_result_opens_with_every_field(saved, name):
    written = json.loads((saved / name).read_bytes())
    reopened = rr.Result.from_dict(written).to_dict()
    del written["format"]
    assert holds(reopened, written)


@pytest.mark.parametrize("name", ["plan.json", "plan.sol"])
def test_a_plan_is_read_and_keeps_its_value(saved, name):
    written = json.loads((saved / "plan.json").read_bytes())
    plan = rr.read_plan(saved / name, samples.towns())
    assert (plan.routes, plan.warnings) == (written["routes"], [])
    assert rr.check(samples.problem(), plan.routes).value == written["value"]


def test_a_schedule_and_a_map_layer_keep_their_fields(saved, tmp_path):
    result = rr.Result.from_dict(json.loads((saved / "plan.json").read_bytes()), samples.problem())
    rr.save(result, tmp_path / "plan.csv")
    assert all(
        holds(*pair) for pair in zip(rows(tmp_path / "plan.csv"), rows(saved / "plan.csv"), strict=True)
    )
    rr.save(result, tmp_path / "plan.geojson")
    layers = (json.loads((folder / "plan.geojson").read_bytes())["features"] for folder in (tmp_path, saved))
    for now, then in zip(*layers, strict=True):
        assert now["geometry"] == then["geometry"]
        assert holds(now["properties"], then["properties"])


def test_each_saved_solve_is_found_under_its_key_and_not_solved_again(saved):
    jobs = samples.jobs()
    assert {job.key for job in jobs} == {path.stem for path in (saved / "jobs").iterdir()}
    for outcome in saved_outcomes(jobs, saved / "jobs"):
        written = json.loads((saved / "jobs" / f"{outcome.job.key}.json").read_bytes())
        del written["result"]["format"]
        assert holds(outcome.result.to_dict(), written["result"])
        assert outcome.result.statistics == written["statistics"]
    assert not any(outcome.solved for outcome in run_jobs(jobs, saved / "jobs", workers=1))


def test_figure_10_is_drawn_again_from_its_folder(saved):
    table = saved / "figure10" / "figure10.csv"
    before = rows(table)
    table.unlink()
    figure10([samples.grid()], time_limit=5, out=table.parent, workers=1)
    assert all(holds(*pair) for pair in zip(rows(table), before, strict=True))  # the seconds too


def test_the_tables_are_written_again_from_their_folder(saved, tmp_path):
    run_tables([samples.grid()], folder=saved / "tables", solve=False).save(tmp_path / "again")
    again, before = rows(tmp_path / "again" / "solves.csv"), rows(saved / "tables" / "solves.csv")
    assert all(holds(*pair) for pair in zip(again, before, strict=True))
