"""The command line as a real process: what it imports, how it ends, and Ctrl-C at each stage."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from reliefroute import examples

ROOT = Path(__file__).parents[3]
TOWNS = str(examples.path("gulf-coast"))
posix_only = pytest.mark.skipif(os.name == "nt", reason="sends signals to a process group")

#: Run before the command line. At the chosen stage, `stall` says so and waits for Ctrl-C.
PRELUDE = """
import sys, time
def stall(*_, **__):
    print("stalled", file=sys.stderr, flush=True)
    time.sleep(600)
def method(solve, prepare=lambda: None):
    from reliefroute.solving import methods
    methods.METHODS["paper"] = methods.Method(solve)
    methods.Method.compile = lambda self, problem: prepare()
def offer(run):
    run.offer([range(1, run.problem.sites + 1)])
"""
WHILE_SOLVING = "method(lambda run, _: (offer(run), stall()))"


def start(setup, *arguments, **environment):
    program = f"{PRELUDE}\n{setup}\nfrom reliefroute.cli import main\nmain()"
    return subprocess.Popen(
        [sys.executable, "-c", program, *map(str, arguments)],
        cwd=ROOT,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
    )


def interrupt(setup, *arguments):
    """Press Ctrl-C once the process stalls. It must then end with 130, no traceback and no process left."""
    with start(setup, *arguments) as process:
        try:
            assert "stalled\n" in process.stderr
            os.killpg(process.pid, signal.SIGINT)
            out, err = process.communicate(timeout=120)
        finally:
            process.kill()
    assert (process.returncode, "Traceback" in err) == (130, False), err
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
    return out


def test_help_loads_no_heavy_library():
    out, _ = start("import atexit; atexit.register(lambda: print(*sys.modules))", "--help").communicate()
    assert "figure10" in out
    assert not {"numpy", "numba", "pyomo", "matplotlib", "scipy", "highspy"} & set(out.split())


def test_a_console_that_lacks_a_letter_still_gets_the_plan(cases):
    setup = "method(lambda run, _: offer(run))"
    command = ("solve", cases / "towns-excel.csv", "--method", "paper", "--json")
    out, _ = start(setup, *command, PYTHONIOENCODING="ascii").communicate()
    assert json.loads(out)["names"][1] == "Adıyaman"


@posix_only
@pytest.mark.parametrize("library", ["typer", "numpy"])
@pytest.mark.parametrize("reaction", ["raise", "raise ImportError", "pass"])
def test_ctrl_c_during_an_import_ends_the_command_whatever_the_library_makes_of_it(library, reaction):
    setup = f"""
class Slow:
    def find_spec(self, name, *_):
        if name == {library!r}:
            sys.meta_path.remove(self)
            try:
                stall()
            except KeyboardInterrupt:
                {reaction}
sys.meta_path.insert(0, Slow())
"""
    assert interrupt(setup, "solve", TOWNS) == ""


@posix_only
def test_ctrl_c_while_reading_ends_the_command():
    assert interrupt("import reliefroute.formats.contents as c; c.decode = stall", "solve", TOWNS) == ""


@posix_only
def test_ctrl_c_before_any_plan_leaves_the_earlier_file_alone(tmp_path):
    (plan := tmp_path / "plan.json").write_text("earlier")
    out = interrupt("method(stall)", "solve", TOWNS, "--method", "paper", "--json", "--out", plan)
    assert (json.loads(out)["status"], plan.read_text()) == ("unknown", "earlier")


@posix_only
def test_ctrl_c_while_compiling_keeps_the_start(tmp_path):
    (plan := tmp_path / "plan.sol").write_text("Route #1: 2 1")
    out = interrupt(
        "method(None, stall)", "solve", TOWNS, "--first", "2", "--method", "search", "--start", plan, "--json"
    )
    assert json.loads(out)["routes"] == [[2, 1]]


@posix_only
def test_ctrl_c_prints_and_saves_the_plan_of_a_solver_that_will_not_stop(tmp_path):
    out = interrupt(
        WHILE_SOLVING, "solve", TOWNS, "--method", "paper", "--json", "--out", tmp_path / "plan.json"
    )
    assert json.loads(out) == json.loads((tmp_path / "plan.json").read_text())
    assert json.loads(out)["routes"] == [list(range(1, 25))]


@posix_only
def test_ctrl_c_in_the_second_of_three_solves_keeps_both_plans_and_writes_the_page(tmp_path):
    setup = "method(lambda run, _: (offer(run), run.problem.objective == 'cost' or stall()))"
    out = interrupt(
        setup, "compare", TOWNS, "--method", "paper", "--json", "--report", tmp_path / "page.html"
    )
    assert list(json.loads(out)["results"]) == ["cost", "minsum"]
    assert "Schedule of the earliest plan" in (tmp_path / "page.html").read_text(encoding="utf-8")


@posix_only
def test_ctrl_c_while_saving_waits_for_the_file(tmp_path):
    setup = (
        "method(lambda run, _: offer(run)); import os, signal; os.fsync = lambda _: signal.raise_signal(2)"
    )
    process = start(setup, "solve", TOWNS, "--method", "paper", "--out", tmp_path / "plan.sol")
    out, _ = process.communicate()
    assert (process.returncode, "Vehicle 1" in out) == (130, True)
    assert (tmp_path / "plan.sol").read_text().startswith("Route #1: 1 2 3")


@posix_only
def test_a_terminal_shows_the_best_value_the_bound_and_the_gap():
    import pty

    screen, device = pty.openpty()
    setup = "method(lambda run, _: (offer(run), run.raise_bound(run.value / 4), time.sleep(600)))"
    program = f"{PRELUDE}\n{setup}\nfrom reliefroute.cli import main\nmain()"
    command = [sys.executable, "-c", program, "solve", TOWNS, "--method", "paper"]
    with subprocess.Popen(command, cwd=ROOT, env=os.environ | {"TERM": "xterm"}, stderr=device) as process:
        os.close(device)
        try:
            shown = b""
            while b"gap 75.00%" not in shown and (more := os.read(screen, 1000)):
                shown += more
        finally:
            process.kill()
            os.close(screen)
    assert b"best " in shown and b"gap 75.00%" in shown
