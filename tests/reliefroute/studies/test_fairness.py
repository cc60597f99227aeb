import csv
from dataclasses import replace
from itertools import permutations

import pytest

import reliefroute as rr
from reliefcore.generated import uniform
from reliefroute.solving.merging import best_of
from reliefroute.studies.fairness import EXTRAS, augerat_instances, fairness
from reliefroute.studies.fairness.gain import gains


def test_the_shares_are_those_of_a_list_of_every_plan_and_a_second_run_solves_nothing(tmp_path, monkeypatch):
    instance = replace(uniform(6, 7), vehicles=2, capacity=4)
    problems = [rr.Problem(instance, name) for name in ("cost", "minsum")]
    plans = [[order[:cut], order[cut:]] for order in permutations(range(1, 7)) for cut in (2, 3)]
    pairs = [[rr.check(problem, plan).value for problem in problems] for plan in plans]
    least = min(pairs)[0]
    waits = [
        min(wait for cost, wait in pairs if cost <= least * (1 + extra / 100)) for extra in (0, *EXTRAS, 999)
    ]
    expected = [(waits[0] - wait) / (waits[0] - waits[-1]) for wait in waits]
    assert any(0 < share < 1 for share in expected)

    (row,) = fairness([instance], method="dp", out=tmp_path, workers=1).rows
    assert [(gain.share, gain.proven) for gain in row] == [(share, True) for share in expected]
    saved = csv.DictReader((tmp_path / "fairness.csv").read_text().splitlines())
    assert [float(line["value"]) for line in saved] == waits

    monkeypatch.setattr("reliefroute.batch.runner.open_pool", lambda *_: pytest.fail("solving began"))
    assert fairness([instance], method="dp", out=tmp_path).rows == [row]


def test_a_share_without_a_proof_says_so_and_lies_in_an_interval():
    solved = best_of(rr.Problem(uniform(2)), [[[1, 2]]], 0)
    results = [
        replace(
            solved, value=value, bound=bound, status=rr.Status("optimal" if value == bound else "feasible")
        )
        for value, bound in [(100, 100), (90, 85), (80, 80)]
    ]
    first, middle, _ = gains(results[0], [0, 5, float("inf")], results)
    assert (middle.share, middle.least_share, middle.most_share) == (0.5, 0.5, 0.75)
    assert (first.proven, middle.proven) == (True, False)
    assert not gains(results[1], [0, 5, float("inf")], results)[0].proven


def test_the_files_keep_their_own_fleets(data):
    chosen = augerat_instances(data, ["A"], most_sites=32)
    assert [(each.name, each.vehicles, each.capacity) for each in chosen] == [
        ("A-n32-k5", 5, 100),
        ("A-n33-k5", 5, 100),
        ("A-n33-k6", 6, 100),
    ]
