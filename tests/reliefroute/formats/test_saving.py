import csv
import json
import os
from itertools import pairwise
from pathlib import Path

import pytest
import vrplib
from hypothesis import given
from hypothesis import strategies as st

from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefcore.result import Result
from reliefroute.formats import atomic, read
from reliefroute.formats.atomic import require_writable, write_atomically
from reliefroute.formats.geojson_plan import geojson
from reliefroute.formats.plans import read_plan
from reliefroute.formats.saving import save
from reliefroute.formats.schedule import schedule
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


def shapes(points):
    """The geometries of one route through these longitudes and latitudes: the places, then the route."""
    size = len(points)
    instance = Instance.from_matrix([[0] * size] * size, coordinates=points, geographic=True)
    result = best_of(Problem(instance), [[range(1, size)]], 0)
    layer = json.loads(geojson(result.problem, schedule(result)))
    return [(f["geometry"]["type"], f["geometry"]["coordinates"]) for f in layer["features"]]


@pytest.mark.parametrize("east", [-179, 181])
def test_geojson_cuts_a_route_at_the_antimeridian_and_wraps_longitudes(east):
    assert shapes([(177, -18), (east, -14)]) == [
        ("Point", [177, -18]),
        ("Point", [-179, -14]),
        (
            "MultiLineString",
            [[[177, -18], [180, -15]], [[-180, -15], [-179, -14], [-180, -15]], [[180, -15], [177, -18]]],
        ),
    ]


def test_geojson_needs_no_cut_for_a_place_on_the_antimeridian_or_across_greenwich():
    assert shapes([(180, 1), (-179, 2)])[-1] == ("LineString", [[-180, 1], [-179, 2], [-180, 1]])
    assert shapes([(359.9, 51), (0.1, 52)])[-1] == ("LineString", [[-0.1, 51], [0.1, 52], [-0.1, 51]])


LONGITUDES = st.integers(-180, 360) | st.sampled_from([-180, 180, 179, 181])


@given(st.lists(st.tuples(LONGITUDES, st.integers(-90, 90)), min_size=2, max_size=6))
def test_geojson_draws_each_leg_the_short_way_round(points):
    kind, drawn = shapes(points)[-1]
    lines = [drawn] if kind == "LineString" else drawn
    assert all(len(line) > 1 and all(abs(longitude) <= 180 for longitude, _ in line) for line in lines)
    legs, pieces = list(pairwise([*points, points[0]])), [piece for line in lines for piece in pairwise(line)]
    shortest = sum(min((a[0] - b[0]) % 360, (b[0] - a[0]) % 360) for a, b in legs)
    assert sum(abs(a[0] - b[0]) for a, b in pieces) == pytest.approx(shortest)
    assert sum(abs(a[1] - b[1]) for a, b in pieces) == pytest.approx(sum(abs(a[1] - b[1]) for a, b in legs))


@pytest.fixture
def held_open(tmp_path, monkeypatch):
    """As on Windows: a file that refuses to be replaced or opened for writing, so many times."""
    (path := tmp_path / "plan.csv").write_text("old")
    monkeypatch.setattr(atomic, "_LOCKS_OPEN_FILES", True)
    monkeypatch.setattr(atomic, "_WAITS", (0, 0, 0))

    def hold(times):
        refusals, replace, open_ = [PermissionError(13, "Access is denied")] * times, Path.replace, Path.open

        def unless_held(held, action):
            if held and refusals:
                raise refusals.pop()
            return action()

        monkeypatch.setattr(Path, "replace", lambda a, b: unless_held(True, lambda: replace(a, b)))
        monkeypatch.setattr(
            Path, "open", lambda a, mode, **more: unless_held("+" in mode, lambda: open_(a, mode, **more))
        )
        return path

    return hold


def test_a_write_waits_for_a_program_that_holds_the_file_briefly(held_open):
    write_atomically(path := held_open(3), "new")
    assert path.read_bytes() == b"new"


@pytest.mark.parametrize("attempt", [require_writable, lambda path: write_atomically(path, "new")])
def test_a_file_that_stays_open_elsewhere_is_refused_with_the_remedy(held_open, attempt):
    with pytest.raises(InputError, match="access is denied; if it is open in another program, close it"):
        attempt(path := held_open(4))
    assert (path.read_bytes(), list(path.parent.iterdir())) == (b"old", [path])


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
