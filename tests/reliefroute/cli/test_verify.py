"""Certificates as users meet them: from `solve`, from the studies, and in `verify`."""

import json
import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import pytest

import reliefroute as rr
from mipmodels.certifying.proving import Prover
from reliefcore.generated import uniform
from reliefroute.batch import certificates, runner
from reliefroute.solving.methods import METHODS
from reliefroute.studies.figure10 import figure10
from reliefroute.studies.tables import run_tables

PROBLEM = rr.Problem(uniform(7), "minsum", 2, math.inf)


@pytest.fixture
def file(cases):
    return cases / "far-cluster.tsp"


@pytest.fixture
def in_process(monkeypatch):
    """A worker process would spend seconds on its imports."""
    threads = ThreadPoolExecutor(1)
    pool = SimpleNamespace(
        slots=lambda: 1, submit=threads.submit, submit_to_each_machine=lambda *_: [], close=lambda: None
    )
    monkeypatch.setitem(METHODS, "auto", METHODS["dp"])  # and the provers on loading their kernels
    for module in (certificates, runner):
        monkeypatch.setattr(module, "open_pool", lambda *_: pool)


@pytest.mark.parametrize("name", ["proof.json", "proof.json.gz"])
def test_what_solve_writes_verify_accepts_for_that_problem_alone(cli, file, tmp_path, name):
    proof = tmp_path / name
    value = cli("solve", file, "--method dp --vehicles 2 --json --certificate", proof).json["value"]
    assert cli("verify", proof, "--json").json["bound"] == value
    assert cli("verify", proof, file, "--vehicles 2 --no-numba").out.startswith("valid: the plan's minsum of")
    other = cli("verify", proof, file, "--vehicles 2 --objective cost")
    assert other.status == 1 and "another problem, which differs in objective" in other.out
    assert cli("verify", proof, "--vehicles 2").status == 2
    late = cli("verify", proof, "--time-limit 0")
    assert late.status == 1 and "time limit" in late.out


def test_an_unreadable_certificate_and_a_bad_name_are_bad_input(cli, file, tmp_path):
    unreadable = cli("verify", file)
    assert unreadable.status == 2 and "far-cluster.tsp: the file is not JSON" in unreadable.err
    assert ".json or .json.gz" in cli("solve", file, "--certificate", tmp_path / "proof.txt").err
    assert (
        "a file each"
        in cli("solve", file, "--certificate", tmp_path / "a.json", "--out", tmp_path / "a.json").err
    )


def test_infeasibility_is_certified():
    result = rr.solve(replace(PROBLEM, max_stops=3), certify=True)
    assert (result.status, result.certificate["bound"]) == ("infeasible", None)
    assert rr.verify_certificate(result.certificate).bound == math.inf


def test_a_heuristics_plan_is_proven_or_bettered():
    poor = [[1, 2, 3, 4, 5, 6, 7]]
    result = rr.solve(PROBLEM, "search", start=poor, iterations=1, certify=True)
    assert (result.status, result.routes) == ("optimal", result.certificate["routes"])
    assert (
        rr.verify_certificate(json.loads(json.dumps(result.certificate))).bound
        == rr.solve(PROBLEM, "dp").value
    )


def test_without_time_it_certifies_less_and_says_so():
    result = rr.solve(PROBLEM, "search", 0, start=[[1, 2, 3], [4, 5, 6, 7]], certify=True)
    verdict = rr.verify_certificate(result.certificate)
    assert verdict.valid and verdict.bound < result.value
    assert result.warnings[-1].startswith("the certificate proves only the bound")


def test_a_failure_of_the_prover_loses_neither_the_plan_nor_the_solves_proof(monkeypatch):
    monkeypatch.setattr(Prover, "prove", lambda _: 1 / 0)
    result = rr.solve(PROBLEM, "dp", certify=True)
    assert (result.status, result.value) == ("optimal", rr.solve(PROBLEM, "dp").value)
    assert "the certifying prover failed" in result.warnings[0]
    assert rr.verify_certificate(result.certificate).bound == 0


def test_a_problem_too_large_for_a_certificate_keeps_its_plan(monkeypatch):
    monkeypatch.setattr("mipmodels.certifying.document._MOST_PLACES", 5)
    result = rr.solve(PROBLEM, "dp", certify=True)
    assert (result.status, result.certificate) == ("optimal", None)
    assert result.warnings == ["there is no certificate: one can hold at most 5 places"]


def test_gap_saves_a_certificate_and_a_second_run_keeps_it(cli, file, tmp_path, in_process):
    cli("solve", file, "--method dp --out", tmp_path / "plan.json")
    ran = cli("gap", file, tmp_path / "plan.json", "--method dp --certificates", tmp_path / "proofs")
    [proof] = (tmp_path / "proofs").iterdir()
    assert "1 of 1 results are certified" in ran.err and cli("verify", proof, file).status == 0
    written = proof.stat().st_ino
    cli("gap", file, tmp_path / "plan.json", "--method dp --certificates", tmp_path / "proofs")
    assert proof.stat().st_ino == written


def test_the_studies_save_a_certificate_for_each_problem(tmp_path, in_process):
    figure = figure10([uniform(4)], time_limit=0, certificates=tmp_path / "figure")
    bounds = [rr.verify_certificate(path).bound for path in (tmp_path / "figure").iterdir()]
    assert sorted(bounds) == sorted(point.optimum for point in figure.points)
    study = run_tables([uniform(4)], certificates=tmp_path / "tables")
    bounds = [rr.verify_certificate(path).bound for path in (tmp_path / "tables").iterdir()]
    assert sorted(bounds) == sorted(row.value for row in study.rows)
