import json
import shlex
from typing import NamedTuple

import pytest

from reliefroute.cli.app import build_app


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process. A string is split into words, and a path is one word."""

    def run(*parts):
        words = [
            word for part in parts for word in (shlex.split(part) if isinstance(part, str) else [str(part)])
        ]
        with pytest.raises(SystemExit) as leaving:
            build_app()(words, prog_name="reliefroute")
        return Ran(leaving.value.code, *capsys.readouterr())

    return run
