"""The table of commands.

A command is the function `command` of its file. It returns an exit status, or None for success, and raises
InputError for bad input. So that `--help` is quick, it imports NumPy and all that needs it only when it runs.
"""

from importlib import import_module
from typing import Annotated

import typer

import reliefroute
from reliefroute.cli.exits import with_exit_status
from reliefroute.cli.groups import with_shared_options
from reliefroute.cli.values import PairedCommand

COMMANDS = [
    "solve",
    "inspect",
    "check",
    "verify",
    "gap",
    "compare",
    "frontier",
    "export",
    "ladder",
    "figure10",
    "tables",
    "fairness",
    "bounds",
    "soak",
]


def build_app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback(help=reliefroute.__doc__)(_root)
    for name in COMMANDS:
        command = import_module(f"reliefroute.cli.{name}").command
        app.command(name, cls=PairedCommand)(with_exit_status(with_shared_options(command)))
    return app


def _show_version(asked: bool) -> None:
    if asked:
        print(f"reliefroute {reliefroute.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass
