"""The five-site certificate of the manual, changed in ways whose verdict is known."""

import ast
import json
import math
import subprocess
import sys
from pathlib import Path

import pytest

import verify.certificates
from tests.certificate_tools import SAMPLES, five_sites
from tests.doc_examples import blocks
from verify.certificates.checking import verify_certificate

CHECKER = Path(verify.certificates.__file__).parent
LIST, SEARCH = five_sites()["proof"]["steps"]
ALL = [1, 2, 3, 4, 5]


def changed(problem=(), vehicle=(), proof=(), **fields):
    certificate = five_sites() | fields
    certificate["problem"].update(problem)
    certificate["problem"]["vehicle_types"][0].update(vehicle)
    certificate["proof"].update(proof)
    return certificate


def stepping(*steps):
    return changed(proof={"steps": list(steps)})


def test_the_manuals_example_is_the_sample_and_is_valid():
    [shown] = blocks(CHECKER.parents[1] / "docs/certificates.md", "json")
    verdict = verify_certificate(json.loads(shown))
    assert json.loads(shown) == five_sites()
    assert (verdict.valid, verdict.bound, verdict.reason) == (True, 52, "the plan's minsum of 52 is optimal")


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.json*")), ids=lambda path: path.name)
def test_the_samples_of_format_1_stay_valid(sample):
    assert verify_certificate(sample).valid


TRIANGLE = {"step": "bound", "prices": [16, 16, 16, 13, 13], "sets": [[ALL, -6]], "pairs": [[[1, 2, 3], -4]]}
ENTERED_TWICE = {"step": "bound", "prices": [12, 12, 12, 13, 13], "sets": [[ALL, -6], [[1, 2, 3], 4]]}


@pytest.mark.parametrize(
    ("certificate", "bound"),
    [
        (changed(bound=40), 40),
        (changed(bound=0, proof={"steps": []}), 0),
        (changed(routes=[[1, 2], [3, 4], [5]], value=61), 52),
        (changed(routes=[], value=None), 52),
        (changed(routes=[[1, 2], [], [3], [4, 5]]), 52),
        (stepping(LIST, TRIANGLE), 52),
        (stepping(ENTERED_TWICE), 52),
        (stepping(LIST, {"step": "pair", "sites": [1, 2]}, SEARCH, SEARCH), 52),
        (stepping({"step": "branch", "sites": [4, 5], "entries": 1}, LIST, SEARCH, ENTERED_TWICE), 52),
        (changed({"demands": [0, 0.1, 0.2, 0.1, 0.1, 0.2]}, {"capacity": 0.3}), 52),
    ],
)
def test_true_claims_with_sound_proofs_are_accepted(certificate, bound):
    assert verify_certificate(certificate).bound == bound


def test_a_fleet_that_is_too_small_is_proven_so():
    steps = [{"step": "bound", "prices": [1] * 5, "sets": [[ALL, -2]]}]
    none = changed(
        {"vehicles": 2}, proof={"exceeds": None, "steps": steps}, routes=[], value=None, bound=None
    )
    assert verify_certificate(none).bound == math.inf
    none["problem"]["vehicles"] = 3
    assert not verify_certificate(none).valid


@pytest.mark.parametrize(
    ("certificate", "reason"),
    [
        (changed(value=51), "the plan: the routes are worth 52, not 51"),
        (changed(value=None), "there are routes, but no value"),
        (changed(bound=53), "worth less than the bound"),
        (changed(bound=None), "worth less than the bound"),
        (changed(routes=[[1, 2], [3], [4]]), "each site exactly once"),
        (changed(routes=[[1], [2], [3], [4, 5]], value=50), "more vehicles"),
        (changed(routes=[[1, 2, 3], [4], [5]], value=50), "too many stops"),
        (changed(vehicle={"count": 2}), "more vehicles"),
        (changed(vehicle={"capacity": 1.999999}), "overloaded"),
        (changed(vehicle={"max_duration": 21}), "is late at 0"),
        (changed({"latest": [None, None, 11, None, None, None]}), "is late at 2"),
        (changed({"max_cost": 61}), "costs more than max_cost"),
        (changed({"times": [[None] * 6] * 6}), "missing leg from 0 to 1"),
        (changed(proof={"exceeds": 50}), "exceeds 50 is not enough"),
        (changed({"service": [0, 0, 0, 0.5, 0, 0]}), "exceeds 51 is not enough"),
        (changed(routes=[], value=None, bound=None), "exceeds 51 is not enough"),
        (
            changed(routes=[], value=None, bound=53, proof={"exceeds": 52}),
            "step 2 of 2: it does not rule out",
        ),
        (stepping(LIST), "1 case(s) still open"),
        (stepping(LIST, SEARCH, SEARCH), "step 3 of 3: no case is left open"),
        (stepping(SEARCH), "step 1 of 1: it must come after the routes are listed"),
        (stepping(TRIANGLE), "unknown field 'pairs'"),
        (stepping(LIST, {"step": "branch", "sites": [4], "entries": 1}), "must come before"),
        (stepping(LIST | {"step": "bound"}), "prove 50, which does not exceed the cutoff 51"),
        (
            stepping(LIST | {"prices": [15] * 5}, SEARCH),
            "step 1 of 2: a walk of vehicle type 0 has the negative",
        ),
        (
            stepping(LIST, TRIANGLE | {"pairs": []}),
            "step 2 of 2: a listed route has the negative reduced cost -4",
        ),
        (stepping(LIST, TRIANGLE | {"pairs": [[[1, 2, 3], 4]]}), "a multiplier of pairs must be"),
        (stepping(LIST, {"step": "pair", "sites": [1, 2]}, SEARCH), "1 case(s) still open"),
        (stepping({"step": "branch", "sites": [4, 5], "entries": 1}, ENTERED_TWICE), "1 case(s) still open"),
        (stepping(*[{"step": "branch", "sites": [4, 5], "entries": 1}] * 300), "cases are open"),
        (stepping(LIST | {"prices": [2**59] * 5}), "too large"),
        (changed(proof={"shifts": {"time": 0, "load": 0, "cost": 0, "value": 54}}), "too large"),
    ],
)
def test_a_refusal_names_what_fails(certificate, reason):
    verdict = verify_certificate(certificate)
    assert (verdict.valid, verdict.bound, verdict.readable) == (False, None, True)
    assert reason in verdict.reason


def test_an_endless_check_shows_progress_and_keeps_its_time_limit():
    """Nothing limits a walk, and each round of the triangle earns."""
    steps = [{"step": "bound", "prices": [100] * 5}]
    endless = changed({"objective": "cost"}, {"max_stops": 5}, {"steps": steps}, routes=[], value=None)
    lines = []
    verdict = verify_certificate(endless, time_limit=0.4, on_progress=lines.append)
    assert not verdict.valid and "time limit" in verdict.reason
    assert all(line.endswith(" s") for line in lines) and (lines or verdict.seconds > 0.5)


def test_the_checker_imports_the_standard_library_alone_unless_it_compiles():
    for path in CHECKER.glob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text())))
        names = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
        names |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
        outside = {name.partition(".")[0] for name in names if not name.startswith("verify.certificates.")}
        assert outside - sys.stdlib_module_names == ({"numba", "numpy"} if path.stem == "watch" else set())


def test_it_runs_as_a_script_with_nothing_installed(tmp_path):
    (tmp_path / "false.json").write_text(json.dumps(changed(value=51)))
    for file, status in ((SAMPLES / "five-sites.json", 0), ("false.json", 1), ("absent.json", 2)):
        ran = subprocess.run([sys.executable, "-I", "-S", CHECKER, file], cwd=tmp_path, capture_output=True)
        assert (ran.returncode, ran.stderr) == (status, b"")
