import json
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from reliefcore.errors import InputError
from reliefcore.generated import uniform
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefroute.batch import progress
from reliefroute.batch.progress import duration
from reliefroute.batch.runner import Job, run_jobs, saved_outcomes
from tests.reliefroute.batch.stand_ins import POOR, job, unproven
from verify.checker import check
from verify.enumeration import optimum

FIGURE_1A = Instance.from_matrix([[0, 1, 4, 1], [1, 0, 4, 2], [4, 4, 0, 4], [1, 2, 4, 0]], name="figure-1a")
SAMPLES = Path(__file__).parent / "samples"


def test_outcomes_come_in_the_order_of_the_jobs_and_nothing_is_printed(capfd):
    jobs = [job(seed) for seed in range(5)]
    outcomes = run_jobs(jobs, workers=2)
    assert [outcome.result.value for outcome in outcomes] == [optimum(j.problem)[0] for j in jobs]
    assert capfd.readouterr() == ("", "")


def test_a_second_run_does_only_what_is_missing(tmp_path, capsys):
    first = run_jobs([job(0), job(1)], tmp_path, workers=1)
    second = run_jobs([job(0), job(2), job(1)], tmp_path, workers=1, progress=True)
    assert [outcome.solved for outcome in second] == [False, True, False]
    assert second[2].result == first[1].result
    assert "3/3 solves: 1 solved now, 2 already known" in capsys.readouterr().err


def test_a_repeated_job_is_solved_once():
    outcomes = run_jobs([job(0), job(0, "another name")], workers=2)
    assert [(outcome.solved, outcome.result.status) for outcome in outcomes] == [
        (True, "optimal"),
        (False, "optimal"),
    ]


def test_a_longer_limit_goes_back_to_the_unproven_from_their_plans_and_keeps_the_better_bound(tmp_path):
    def run(limit):
        return run_jobs(
            [job(0, function=unproven, time_limit=limit), job(1, time_limit=limit)], tmp_path, workers=1
        )

    first = run(2)[0].result
    assert not any(outcome.solved for outcome in [*run(2), *run(1)])
    again, proven = run(10)
    assert (again.solved, proven.solved) == (True, False)
    assert again.result.statistics["start"] == first.value
    assert (again.result.routes, again.result.bound, again.result.seconds) == (POOR, 50, 12)


def test_a_cold_start_stays_cold_when_it_is_taken_further(tmp_path):
    for limit in (2, 10):
        [outcome] = run_jobs([job(0, function=unproven, time_limit=limit, start=False)], tmp_path)
        assert outcome.solved and outcome.result.statistics["start"] == 0


def test_a_saved_solve_is_never_worse_than_the_plan_that_a_job_brings(tmp_path):
    [first] = run_jobs([plain := job(0, function=unproven)], tmp_path)
    value, routes = optimum(plain.problem)
    [second] = run_jobs([replace(plain, start=routes)], tmp_path)
    assert not second.solved
    assert second.result.value == value < first.result.value


def test_a_crash_or_an_error_costs_its_own_solve_and_is_reported(tmp_path, capsys):
    jobs = [job(0), job(1, "crash"), job(2, "print"), job(3, "raise"), job(4)]
    outcomes = run_jobs(jobs, tmp_path, workers=2, progress=True)
    assert [outcome.result is None for outcome in outcomes] == [False, True, False, True, False]
    assert "exit status 9" in outcomes[1].error and "planted" in outcomes[3].error
    assert "lost crash (minsum, k=1, stand-in)" in capsys.readouterr().err
    retried = run_jobs([job(seed) for seed in range(5)], tmp_path, workers=1)
    assert [outcome.solved for outcome in retried] == [False, True, False, True, False]


def test_real_methods_run_from_a_thread_and_a_refusal_is_an_outcome():
    jobs = [Job(Problem(FIGURE_1A), "dp"), Job(Problem(uniform(30)), "dp")]
    with ThreadPoolExecutor(1) as thread:
        solved, refused = thread.submit(run_jobs, jobs, workers=1).result()
    assert (solved.result.status, solved.result.value) == ("optimal", 11)
    assert refused.result is None and refused.error.startswith("dp takes up to 20 sites")


def test_the_key_follows_the_numbers_and_settings_but_not_names_or_limits():
    base = Job(Problem(FIGURE_1A))
    same = [
        replace(base, time_limit=1),
        replace(base, start=[[1, 2, 3]]),
        Job(Problem(replace(FIGURE_1A, name="x"))),
    ]
    changes = [
        {"times": FIGURE_1A.times * 2},
        *({field: [0, 1, 2, 1]} for field in ("demands", "weights", "service")),
    ]
    fleets = [
        {"objective": "cost"},
        {"vehicles": 2},
        {"capacity": 9},
        {"max_stops": 3},
        {"count_return": True},
    ]
    settings = [{"method": "bard"}, {"start": False}, {"start": "paper"}, {"seed": 1}, {"solver": "scip"}]
    different = [
        base,
        *(Job(Problem(replace(FIGURE_1A, **change))) for change in changes),
        *(Job(Problem(FIGURE_1A, **fleet)) for fleet in fleets),
        *(replace(base, **setting) for setting in settings),
    ]
    assert {other.key for other in same} == {base.key}
    assert len({other.key for other in different}) == len(different)


def test_the_sample_of_format_1_opens():
    [outcome] = saved_outcomes([Job(Problem(FIGURE_1A), "dp")], SAMPLES)
    assert (outcome.result.status, outcome.result.value, outcome.time_limit) == ("optimal", 11, 60)
    assert check(outcome.job.problem, outcome.result.routes).value == 11


@pytest.fixture
def sample(tmp_path):
    return Path(shutil.copy(next(SAMPLES.glob("*.json")), tmp_path))


@pytest.mark.parametrize(
    "damage",
    [lambda text: text[:40], lambda text: "[]", lambda text: text.replace('"value": 11', '"value": 10')],
)
def test_a_damaged_solve_counts_as_missing(sample, damage):
    sample.write_text(damage(sample.read_text()))
    assert saved_outcomes([Job(Problem(FIGURE_1A), "dp")], sample.parent)[0].result is None


def test_a_solve_of_a_later_format_is_refused_and_left_alone(sample):
    sample.write_text(later := json.dumps({"format": 2}))
    with pytest.raises(InputError, match="format 1, got 2"):
        run_jobs([Job(Problem(FIGURE_1A), "dp")], sample.parent)
    assert sample.read_text() == later


def test_an_unwritable_folder_is_refused_before_solving(sample):
    with pytest.raises(InputError, match="cannot write"):
        run_jobs([job(0)], sample / "inside a file")


@pytest.mark.parametrize(
    "setting", [{"method": "best"}, {"time_limit": -1}, {"start": [[1]]}, {"start": "dp"}]
)
def test_a_bad_job_is_refused_at_once(setting):
    with pytest.raises(InputError):
        Job(Problem(FIGURE_1A), **setting)


def test_progress_shows_the_count_and_the_time_left(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", 0)
    run_jobs([job(0), job(1)], workers=1, progress=True)
    assert re.search(r"1/2 solves, about \d+ \w+ left", capsys.readouterr().err)


def test_the_time_left_is_given_in_fitting_units():
    assert [duration(seconds) for seconds in (42.4, 600, 7500)] == ["42 s", "10 min", "2 h 05 min"]
