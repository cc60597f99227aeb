"""A square of legs as a file gives it, whatever its format, and its passage to the places' order."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from reliefcore.account import Fact
from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.limits import MAX_NUMBER
from reliefroute.formats.source import quoted

#: Marks a cell that holds something other than a leg. A cell that holds nothing is NaN.
UNREADABLE = -np.inf

NO_ROAD = "missing legs are not supported, so give a long time where there is no road"


@dataclass
class Legs:
    """Row i, column j is the leg from i to j. Only the cells between the places need to be usable."""

    values: Floats
    #: For a row and a column without a number: the end of a sentence that says why, and the line.
    explain: Callable[[int, int], tuple[str, int | None]]
    #: Each way in which the file calls its rows, the best first. Columns are called alike unless stated.
    labels: list[list[str]] = field(default_factory=list)
    column_labels: list[str] | None = None
    #: What heads the labels, such as "id".
    heading: str = ""
    #: A router's addresses are its own wording, so places that they do not fit are taken in order.
    labels_may_differ: bool = False
    #: Labels that have a row but no column.
    rows_only: list[str] = field(default_factory=list)
    unit: str = ""
    #: "time" or "distance", which may be known where the unit is not.
    measure: str = ""
    #: Whether one triangle may stand for both.
    may_mirror: bool = False
    #: The longitude and latitude at which a router put each place.
    locations: Floats | None = None
    facts: list[Fact] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: How far a router moved each place, in km, and the rows and columns for which it found no road.
    moves: Floats | None = None
    guessed: list[tuple[int, int]] = field(default_factory=list)
    #: What is doubtful or unusable if the file is also the only list of places.
    doubts_alone: list[str] = field(default_factory=list)
    incomplete: InputError | None = None

    @property
    def size(self) -> int:
        return len(self.values)

    def between(self, rows: list[int], columns: list[int], names: list[str]) -> Floats:
        """The legs between the places that have these rows and columns. This uses `values` up."""
        times = _rearranged(self.values, rows, columns)
        np.fill_diagonal(times, 0)
        if self.may_mirror and _is_triangle(times):
            for i, row in enumerate(times):
                np.copyto(row, times[:, i], where=np.isnan(row))
            self.facts.append(
                Fact("legs", "each pair is given one way only, and was taken to hold both ways")
            )
        for i, row in enumerate(times):
            if not (usable := (row >= 0) & (row <= MAX_NUMBER)).all():
                j = int(usable.argmin())
                fault, line = self.explain(rows[i], columns[j])
                if np.isfinite(row[j]) or row[j] == np.inf:
                    fault = f"must be from 0 to {MAX_NUMBER:g}, got {row[j]:g}"
                elif np.isnan(row[j]):
                    fault += f"; {NO_ROAD}"
                raise InputError(f"the time from {quoted(names[i])} to {quoted(names[j])} {fault}", line=line)
        return times


def used_twice(name: str) -> InputError:
    return InputError(f"the name {quoted(name)} is used twice, so the matrix cannot be matched by name")


def _rearranged(values: Floats, rows: list[int], columns: list[int]) -> Floats:
    """In place where every row is kept, so that a large matrix is never held twice."""
    if len(rows) < len(values):
        return values[np.ix_(rows, columns)]
    if columns != sorted(columns):
        order = np.array(columns)
        for row in values:
            row[:] = row[order]
    source = list(rows)
    for start in range(len(source)):
        here = start
        while source[here] != start and source[here] != here:  # one cycle of the permutation
            there, source[here] = source[here], here
            values[[here, there]] = values[[there, here]]
            here = there
        source[here] = here
    return values


def _is_triangle(times: Floats) -> bool:
    """No pair has both of its legs, and none of those given is unreadable."""
    pairs = ((row[i + 1 :], times[i + 1 :, i]) for i, row in enumerate(times))
    return all((np.isnan(out) | np.isnan(back)).all() for out, back in pairs) and not np.isneginf(times).any()
