"""The errors that callers are meant to catch."""

from os import PathLike


class InputError(ValueError):
    """Input that cannot be used. The message names the file and the line, where there are any."""

    def __init__(self, cause: str, file: str | PathLike[str] | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = [] if self.file is None else [str(self.file)]
        if self.line is not None:
            place.append(f"line {self.line}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class SolverFault(RuntimeError):
    """A solver contradicted a known fact, such as by a bound above a feasible plan."""
