import re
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
    """In an empty folder, as for a user who has only installed the package."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RELIEFROUTE_DATA", raising=False)
    outcomes = run_examples(page)
    assert [output for status, output in outcomes if status] == []
    printed = "".join(output for _, output in outcomes)
    quoted = [line.strip() for block in blocks(page, "text output") for line in block.splitlines()]
    assert [line for line in quoted if line != "..." and line not in printed] == [], printed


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


def test_the_readme_lists_every_page_and_the_api_page_every_public_name():
    listed = "".join(
        (ROOT / name).read_text(encoding="utf-8") for name in ("README.md", "docs/replication.md")
    )
    assert [page.name for page in PAGES[1:] if f"{page.name})" not in listed] == []
    api = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert [name for name in rr.__all__ if f"| `rr.{name}` |" not in api] == []
