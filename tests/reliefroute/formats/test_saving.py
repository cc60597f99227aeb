import csv
import json
import os
from pathlib import Path

import pytest
import vrplib

from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefcore.result import Result
from reliefroute.formats import read
from reliefroute.formats.atomic import require_writable, write_atomically
from reliefroute.formats.plans import read_plan
from reliefroute.formats.saving import save
from reliefroute.solving.merging import best_of

SAMPLES = Path(__file__).parent / "samples"


@pytest.fixture
def result():
    instance = Instance.from_matrix(
        [[0, 1.5, 4, 2], [1, 0, 3, 9], [5, 3, 0, 9], [2, 9, 9, 0]],
        service=[0, 10, 0, 0],
        names=["Depot", "Afşin, Merkez", "=1+1", "@cmd"],
        coordinates=[(37, 36), (-38, 36), (37, 35), (36, 34)],
        geographic=True,
    )
    return best_of(Problem(instance, vehicles=2), [[[1, 2], [3]]], 0)


def test_json_opens_again_as_the_same_result(result, tmp_path):
    save(result, tmp_path / "plan.json")
    assert Result.from_dict(json.loads((tmp_path / "plan.json").read_text(encoding="utf-8"))) == result


def test_a_plan_saved_in_format_1_still_opens(cases):
    plan = read_plan(SAMPLES / "plan-format-1.json", read(cases / "figure-1a.tsp"))
    assert (plan.routes, plan.claim[:2], plan.warnings) == ([[1, 3, 2]], ("minsum", 11), [])


def test_vrplib_reads_a_sol_file_back_and_its_cost_is_total_travel(result, tmp_path):
    save(result, tmp_path / "plan.sol")
    assert vrplib.read_solution(tmp_path / "plan.sol") == {"routes": [[1, 2], [3]], "cost": 13.5}


def test_the_schedule_keeps_accents_for_excel_and_holds_no_formula(result, tmp_path):
    save(result, path := tmp_path / "plan.CSV")
    assert path.read_bytes().startswith(b"\xef\xbb\xbfvehicle,")
    rows = list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    assert [row["name"] for row in rows] == ["Afşin, Merkez", "'=1+1", "Depot", "'@cmd", "Depot"]
    assert [row["arrival"] for row in rows] == ["1.5", "14.5", "19.5", "2", "4"]
    assert (rows[0]["departure"], rows[0]["longitude"]) == ("11.5", "-38")


def test_geojson_keeps_its_format_1_with_longitude_first(result, tmp_path):
    save(result, tmp_path / "plan.geojson")
    saved, sample = (
        json.loads(path.read_bytes())
        for path in (tmp_path / "plan.geojson", SAMPLES / "plan-format-1.geojson")
    )
    lines = [f["geometry"]["coordinates"] for f in saved["features"] if f["geometry"]["type"] == "LineString"]
    assert lines == [[[37, 36], [-38, 36], [37, 35], [37, 36]], [[37, 36], [36, 34], [37, 36]]]
    assert saved == sample


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    write_atomically(path := tmp_path / "plan.json", "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="no space left"):
        write_atomically(path, "new")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX's")
def test_replacing_a_file_keeps_its_mode_and_the_link_to_it(tmp_path):
    write_atomically(real := tmp_path / "real", "old")
    real.chmod(0o640)
    (link := tmp_path / "link").symlink_to(real)
    write_atomically(link, b"new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (True, "new", 0o640)


def test_trying_a_path_leaves_nothing_behind(tmp_path):
    require_writable(tmp_path / "plan.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", [".", "absent/plan.json", "x" * 300])
def test_a_path_that_cannot_be_written_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="cannot be written"):
        require_writable(tmp_path / name)
