import re
import shutil
import sys
from pathlib import Path
from types import ModuleType

import pytest

import reliefroute as rr
from mipmodels.formulations import FORMULATIONS
from reliefcore.generated import uniform
from reliefroute.solving.methods import METHODS
from tests.doc_examples import blocks, run_examples

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "(?:sh|python)")], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    for folder in ("tests/cases", "reliefroute/examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.setenv("PYTHONSAFEPATH", "1")  # or the copied folder would hide the package
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RELIEFROUTE_DATA", raising=False)
    for status, output in run_examples(page):
        assert status == 0, output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_formulation_that_the_architecture_page_adds_finds_the_optimum(monkeypatch):
    module = ModuleType("mipmodels.formulations.order")
    exec(blocks(ROOT / "docs/architecture.md", "python")[0], module.__dict__)
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setitem(FORMULATIONS, "order", "order")
    monkeypatch.setitem(METHODS, "order", METHODS["flow"])  # METHODS read the table when it was imported
    problem = rr.Problem(uniform(6), "cost", vehicles=2, max_stops=4)
    result = rr.solve_model(rr.build_model(problem, "order"))
    assert (result.status, result.value) == ("optimal", rr.solve(problem, "dp").value)
