"""The lessons themselves are run by `pytest --nbmake notebooks`."""

import ast
import json
import re
from itertools import takewhile
from pathlib import Path

import pytest
from jupyter_client.manager import start_new_kernel

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))

# The big-M model cannot prove 20 sites, so only the interrupt can end this cell.
ENDLESS_SOLVE = """
import reliefroute as rr
from reliefcore.generated import uniform

problem = rr.Problem(uniform(20), "minsum", 2)
announce = lambda progress: progress.value and print("a plan is in hand", flush=True)
result = rr.solve(problem, "bard", time_limit=None, threads=1, on_progress=announce)
"""
AFTERWARDS = {
    "interrupted": "result.interrupted",
    "status": "str(result.status)",
    "checked": "bool(rr.check(problem, result.routes).value == result.value <= result.start_value)",
    "again": "str(rr.solve(rr.Problem(uniform(4), 'minsum'), 'bard').status)",
}
PATIENCE = 600  # seconds, for a first compile on a busy machine


@pytest.fixture
def kernel():
    manager, client = start_new_kernel(startup_timeout=PATIENCE, cwd=str(Path(__file__).parents[1]))
    yield manager, client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def test_interrupting_a_jupyter_kernel_returns_the_best_plan_and_leaves_it_usable(kernel):
    manager, client = kernel
    client.execute(ENDLESS_SOLVE, user_expressions=AFTERWARDS)
    while "a plan is in hand" not in (content := client.get_iopub_msg(timeout=PATIENCE)["content"]).get(
        "text", ""
    ):
        assert "ename" not in content, content
    manager.interrupt_kernel()
    while (reply := client.get_shell_msg(timeout=PATIENCE))["msg_type"] != "execute_reply":
        pass
    assert reply["content"]["status"] == "ok"
    values = reply["content"]["user_expressions"]
    seen = {name: ast.literal_eval(value["data"]["text/plain"]) for name, value in values.items()}
    assert seen == {"interrupted": True, "status": "feasible", "checked": True, "again": "optimal"}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_lesson_is_saved_with_small_clean_outputs_and_working_links(path):
    text = path.read_text(encoding="utf-8")
    cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    outputs = [output for cell in cells for output in cell["outputs"]]
    assert not [output for output in outputs if "ename" in output or output.get("name") == "stderr"]
    assert len(text) < 800_000
    assert all((path.parent / link).exists() for link in re.findall(r"\]\(([\w-]+\.ipynb)\)", text))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_the_answers_are_folded_away(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    answers = [at for at, cell in enumerate(cells) if "### Answer" in "".join(cell["source"])]
    assert "## Exercise" not in str(cells) or "<details>" in str(cells)
    for at in answers:
        assert "<details>" in "".join(cells[at]["source"])
        for cell in takewhile(lambda cell: cell["cell_type"] == "code", cells[at + 1 :]):
            assert "hide-cell" in cell["metadata"]["tags"] and cell["metadata"]["jupyter"]["source_hidden"]
