"""A square of legs as a file gives it, whatever its format, and its passage to the places' order."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from reliefcore.account import Fact
from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.limits import MAX_NUMBER
from reliefroute.formats.source import quoted

#: Marks a cell that holds something other than a leg. One that holds nothing is NaN, and no road is infinite.
UNREADABLE = -np.inf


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
    #: Whether the legs are a list of pairs, which has no triangles.
    is_list: bool = False
    #: The line of each row that ends before its last column.
    cut_short: dict[int, int] = field(default_factory=dict)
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
        may_have_gaps = self.is_list or _is_one_sided(self.values)
        times = _rearranged(self.values, rows, columns)
        np.fill_diagonal(times, 0)
        mirrored = self.may_mirror and _is_triangle(times, may_have_gaps)
        if mirrored:
            for i, row in enumerate(times):
                np.copyto(row, times[:, i], where=np.isnan(row))
            self.facts.append(
                Fact("legs", "each pair is given one way only, and was taken to hold both ways")
            )

        def leg(i: int, j: int) -> str:
            return f"the time from {quoted(names[i])} to {quoted(names[j])}"

        gaps, first_gap = 0, ""
        for i, row in enumerate(times):
            if (unusable := (row < 0) | ((row > MAX_NUMBER) & (row < np.inf))).any():
                j = int(unusable.argmax())
                fault, line = self.explain(rows[i], columns[j])
                if np.isfinite(row[j]):
                    fault = f"must be from 0 to {MAX_NUMBER:g}, or Inf for no road; got {row[j]:g}"
                raise InputError(f"{leg(i, j)} {fault}", line=line)
            if (empty := np.isnan(row)).any():
                j = int(empty.argmax())
                if rows[i] in self.cut_short and not mirrored:
                    cause = f"the row of {quoted(names[i])} is cut short; write Inf where there is no road"
                    raise InputError(cause, line=self.cut_short[rows[i]])
                first_gap = first_gap or f"{leg(i, j)} {self.explain(rows[i], columns[j])[0]}"
                gaps, row[empty] = gaps + int(empty.sum()), np.inf
        if gaps:
            advice = "; if the list has only the links between neighbours, pass it as --roads" * self.is_list
            self.warnings.append(
                f"{first_gap}, so that leg{f' and {gaps - 1:,} more' * (gaps > 1)} cannot be driven; "
                f"Inf confirms that there is no road{advice}"
            )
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


def _is_one_sided(values: Floats) -> bool:
    """Whether all cells above the diagonal are empty, or all below it."""
    above = all(np.isnan(row[i + 1 :]).all() for i, row in enumerate(values))
    return above or all(np.isnan(row[:i]).all() for i, row in enumerate(values))


def _is_triangle(times: Floats, may_have_gaps: bool) -> bool:
    """No pair has both of its legs, and none of those given is unreadable."""
    for i, row in enumerate(times):
        out, back = np.isnan(row[i + 1 :]), np.isnan(times[i + 1 :, i])
        if not (out | back if may_have_gaps else out ^ back).all():
            return False
    return not np.isneginf(times).any()
