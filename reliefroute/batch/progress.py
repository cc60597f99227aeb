"""The count of finished work and the time left, on standard error."""

import time
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from reliefcore.text import printable

#: In a log file or a notebook there is no bar to redraw, so a line is printed this often.
_SECONDS_BETWEEN_LINES = 10


class Meter:
    """Shows nothing unless `shown`."""

    def __init__(self, shown: bool, noun: str = "solves") -> None:
        self._console = Console(stderr=True, quiet=not shown, force_jupyter=False)
        self._live = shown and self._console.is_terminal and self._console.file.isatty()
        self._bar = Progress(
            BarColumn(bar_width=24),
            TextColumn("{task.description}"),
            console=self._console,
            transient=True,
            redirect_stdout=False,
        )
        self._task = self._bar.add_task("", total=None)
        self._noun = noun
        self._last_line = time.monotonic()

    def __enter__(self) -> Self:
        if self._live:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._bar.stop()

    def say(self, line: str) -> None:
        self._console.print(printable(line), markup=False, highlight=False, emoji=False, soft_wrap=True)

    def show(self, done: int, total: int | None, seconds_left: float | None) -> None:
        text = f"{done} {self._noun}" if total is None else f"{done}/{total} {self._noun}"
        if seconds_left is not None:
            text += f", about {duration(seconds_left)} left"
        self._bar.update(self._task, description=text, completed=done, total=total)
        if not self._live and time.monotonic() - self._last_line >= _SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            self.say(text)


def duration(seconds: float) -> str:
    minutes = round(seconds / 60)
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{minutes} min" if minutes < 100 else f"{minutes // 60} h {minutes % 60:02} min"
