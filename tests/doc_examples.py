"""Runs a Markdown page's `python` and `sh` blocks in the current folder. `text` blocks are only shown,
and `text output` blocks quote what the others print.

They run in this process, because a new one spends seconds on its imports and kernels.
"""

import re
import shlex
from contextlib import redirect_stderr, redirect_stdout
from io import BytesIO, TextIOWrapper
from pathlib import Path

from reliefroute.cli.app import build_app


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", Path(page).read_text(encoding="utf-8"), re.M | re.S)


def run_command(line):
    """The exit status and output of `reliefroute` with these arguments."""
    return _captured(lambda: build_app()(shlex.split(line, comments=True), prog_name="reliefroute"))


def run_examples(page):
    """The exit status and output of each command, and lastly of the Python blocks as one script."""
    lines = [line for block in blocks(page, "sh") for line in block.replace("\\\n", " ").splitlines()]
    outcomes = [
        run_command(line.removeprefix("reliefroute ")) for line in lines if line.partition("#")[0].strip()
    ]
    if script := "\n".join(blocks(page, "python")):
        outcomes.append(_captured(lambda: exec(compile(script, str(page), "exec"), {"__name__": "__main__"})))
    return outcomes


def _captured(work):
    status, output = 0, TextIOWrapper(BytesIO(), encoding="utf-8", write_through=True)
    with redirect_stdout(output), redirect_stderr(output):
        try:
            work()
        except SystemExit as leaving:
            status = leaving.code
    return status, output.buffer.getvalue().decode()
