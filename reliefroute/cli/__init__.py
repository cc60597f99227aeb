"""The command line. `app.py` has the table of commands, and each command has a file of its own."""

from reliefroute.cli.exits import run_and_exit


def main() -> None:
    run_and_exit(_dispatch)


def _dispatch() -> None:
    from reliefroute.cli.app import build_app  # here, so that Ctrl-C during the import is handled too

    build_app()(prog_name="reliefroute")
