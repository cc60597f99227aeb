"""Runs a Markdown page's `python` and `sh` blocks in the current folder. `text` blocks are only shown."""

import re
import shlex
import subprocess
import sys
from pathlib import Path


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", Path(page).read_text(encoding="utf-8"), re.M | re.S)


def run_examples(page, folder="."):
    """The exit status and output of each command, and lastly of the Python blocks as one script."""
    lines = [line for block in blocks(page, "sh") for line in block.replace("\\\n", " ").splitlines()]
    commands = [
        [sys.executable, "-m", *words] for line in lines if (words := shlex.split(line, comments=True))
    ]
    if script := "\n".join(blocks(page, "python")):
        commands.append([sys.executable, "-c", script])
    runs = [
        subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8") for command in commands
    ]
    return [(run.returncode, run.stdout + run.stderr) for run in runs]


if __name__ == "__main__":
    outcomes = run_examples(sys.argv[1])
    print(*(output for _, output in outcomes), sep="\n")
    sys.exit(not outcomes or any(status for status, _ in outcomes))
