"""Scripts that lie beside a `heuristics.py` or a `verify.py` of the user's own."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
THEIRS = """
import reliefroute as rr
print(__name__, "ran")
def search(problem):  # also the name of one of our modules
    return [list(range(1, problem.sites + 1))]
"""
SOLVE = """
import reliefroute as rr
problem = rr.Problem(rr.Instance.from_matrix([[0, 1, 4, 1], [1, 0, 4, 2], [4, 4, 0, 4], [1, 2, 4, 0]]))
result = rr.solve(problem, threads=1)
print(result.status, result.value, result.warnings)
"""
SOLVED = "optimal 11 []"
IMPORT = "import heuristics, verify\n"
USE = "print(rr.check(problem, heuristics.search(problem)).value, verify.search(problem))\n"


@pytest.fixture
def python(tmp_path):
    def run(files, *arguments):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONSAFEPATH": ""}
        command = [sys.executable, *(arguments or ["script.py"])]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=600
        )
        return done.stdout.splitlines() if done.returncode == 0 else done.stderr.splitlines()[-1]

    return run


def beside_both(script):
    return {"heuristics.py": THEIRS, "verify.py": THEIRS, "script.py": script}


@pytest.mark.parametrize("first", ["", "import reliefroute.plots\n"])
def test_their_modules_and_ours_work_in_either_order_of_import(python, first):
    lines = python(beside_both(first + IMPORT + SOLVE + USE))
    assert lines == ["heuristics ran", "verify ran", SOLVED, "15 [[1, 2, 3]]"]


def test_their_files_run_only_once_they_import_them(python):
    second_opinions = "print({str(verdict.verdict) for verdict in rr.cross_check(result)})\n"
    lines = python(beside_both(SOLVE + second_opinions + IMPORT + USE))
    assert lines == [SOLVED, "{'agreement'}", "heuristics ran", "verify ran", "15 [[1, 2, 3]]"]


@pytest.mark.parametrize("script", ["heuristics.py", "imports_it.py"])
def test_a_namesake_may_itself_solve(python, script):
    assert python({"heuristics.py": SOLVE, "imports_it.py": "import heuristics"}, script) == [SOLVED]


def test_a_namesake_may_be_written_after_the_import(python):
    write = f"import reliefroute, importlib\nopen('heuristics.py', 'w').write({THEIRS!r})\n"
    script = write + "importlib.invalidate_caches()\nimport heuristics\n" + SOLVE
    assert python({"script.py": script}) == ["heuristics ran", SOLVED]


def test_workers_and_our_public_modules_work_beside_their_package(python):
    script = f"""{SOLVE}
from heuristics.mine import search
from heuristics.paper import paper_plan
from verify.propositions import PROPOSITIONS
print([row["optimum"] for f in (search, paper_plan) for row in rr.benchmark(f, [problem], jobs=1).records()])
"""
    files = {"heuristics/__init__.py": "", "heuristics/mine.py": THEIRS, "verify.py": "1 / 0"}
    assert python(files | {"script.py": script}) == [SOLVED, "heuristics.mine ran", "[11, 11]"]


def test_the_command_line_works_in_their_folder(python, cases):
    files = {"heuristics.py": "1 / 0", "verify.py": "1 / 0"}
    lines = python(files, "-m", "reliefroute", "solve", str(cases / "figure-1a.tsp"), "--cross-check")
    assert lines[-3].startswith("minsum 11: optimal")


@pytest.mark.parametrize(
    ("files", "culprit"),
    [
        (["mipmodels.py"], "mipmodels.py"),
        (["reliefcore.py"], "reliefcore.py"),
        (["heuristics/__init__.py", "heuristics/search.py"], "heuristics"),
    ],
)
def test_a_name_that_cannot_be_shared_fails_at_once_with_the_remedy(python, tmp_path, files, culprit):
    error = python(dict.fromkeys(files, "1 / 0") | {"script.py": "import reliefroute"})
    assert error.startswith(f"ImportError: {tmp_path.resolve() / culprit} hides reliefroute's own package")
    assert error.endswith(f"rename it, say to my_{culprit}")


def test_we_never_import_the_plain_names():
    plain = re.compile(r"^\s*(from (heuristics|verify) import|import (heuristics|verify)\b)", re.MULTILINE)
    sources = [
        path for name in ("reliefroute", "heuristics", "verify") for path in (ROOT / name).rglob("*.py")
    ]
    assert sources
    assert [path for path in sources if plain.search(path.read_text(encoding="utf-8"))] == []
