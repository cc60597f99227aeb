"""A program written against a release keeps working."""

import hashlib
from pathlib import Path

import pytest

import reliefroute as rr
from tests.promises import samples
from tests.promises.interface import breach, call_breach, promises

HERE = Path(__file__).parent
#: A digest of each release's list, so that no line can be dropped or changed in passing.
RELEASES = {"0.1.0": "02855e23e7b51372"}


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_name_argument_and_flag_still_works(release):
    lines = promises(HERE / release / "interface.txt")
    assert {line: reason for line in lines if (reason := breach(line))} == {}


def test_the_lists_only_grow():
    lists = {path.parent.name: "\n".join(promises(path)) for path in HERE.glob("*/interface.txt")}
    assert {name: hashlib.sha256(text.encode()).hexdigest()[:16] for name, text in lists.items()} == RELEASES


@pytest.mark.parametrize(
    "line",
    [
        "reliefroute.absent:",
        "reliefroute:absent",
        "reliefroute:Result.absent",
        "reliefroute:solve(method, problem)",
        "reliefroute absent",
        "reliefroute check FILE",
        "reliefroute solve --absent",
        "reliefroute solve --json VALUE",
    ],
)
def test_a_broken_promise_is_noticed(line):
    assert breach(line)


@pytest.mark.parametrize(
    ("today", "kept"),
    [
        (lambda a, b=1, new=0, *, c=2, newer=0: None, True),
        (lambda a=0, b=1, c=2: None, True),
        (lambda a, new=0, b=1, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda a, b=3, *, c=2: None, False),
        (lambda a, b, *, c=2: None, False),
        (lambda a, b=1: None, False),
        (lambda a, b=1, *, c=2, new: None, False),
    ],
)
def test_a_signature_may_only_gain_optional_arguments_at_its_end(today, kept):
    assert (call_breach("(a, b=1, *, c=2)", today) is None) == kept


@pytest.mark.parametrize(
    "method", ["auto", "routes", "cuts", "dp", "bard", "bard-tight", "flow", "layered", "paper", "search"]
)
def test_each_released_method_is_still_known(method):
    problem = rr.Problem(samples.grid().first(3), "cost" if method == "cuts" else "minsum")
    assert rr.check(problem, rr.solve(problem, method, threads=1).routes).feasible


def test_what_the_calls_return_keeps_the_attributes_that_the_manual_shows():
    problem = rr.Problem(samples.grid().first(3))
    shown = [
        (rr.check(problem, [[1, 2, 3]]), "feasible value violations"),
        (rr.compare(problem, method="dp"), "results"),
        (rr.benchmark(lambda _: [[1, 2, 3]], [problem], method="dp", jobs=1), "records render save"),
        (rr.build_model(problem, "bard"), "x a arcs sites objective"),
        (rr.build_model(problem, "bard-tight"), "x a arcs sites objective"),
        (rr.build_model(rr.Problem(problem.instance, "minmax"), "flow"), "x a arcs sites objective"),
        (problem, "legs stop_limit capacitated"),
    ]
    assert [name for thing, names in shown for name in names.split() if not hasattr(thing, name)] == []
