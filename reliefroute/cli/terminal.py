"""What commands print: results on standard output, the rest on standard error, no markup in either."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from reliefcore.text import aligned, printable


def say(line: str = "") -> None:
    print(printable(line))


def note(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def warn(*messages: str) -> None:
    for message in messages:
        note(f"warning: {message}")


def error(message: str) -> None:
    note(f"error: {message}")


def announce_compiling() -> None:
    """Pass this as `on_compile`."""
    note("compiling the solver for this machine; this happens once, and is outside the time limit")


def say_json(saved: dict[str, Any]) -> None:
    from reliefroute.formats.json_text import json_text

    unicode = (sys.stdout.encoding or "").lower().replace("-", "") == "utf8"
    print(json_text(saved, ascii_only=not unicode), end="")


def say_table(rows: Iterable[Sequence[str]], left: Sequence[int] = (0,), indent: str = "") -> None:
    for line in aligned(rows, left):
        print(indent + line)


def say_text(text: str) -> None:
    """Several lines, made harmless one by one."""
    for line in text.removesuffix("\n").split("\n"):
        say(line)


@contextmanager
def live_line() -> Iterator[Callable[[str], None]]:
    """One line of progress that redraws itself and then vanishes. It shows only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda text: None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    with Live(
        console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False
    ) as live:
        yield lambda text: live.update(Text(printable(text), no_wrap=True, overflow="ellipsis"), refresh=True)
