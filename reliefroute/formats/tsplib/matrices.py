"""EDGE_WEIGHT_SECTION in each of its nine forms."""

from collections.abc import Callable

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.limits import MAX_NUMBER
from reliefroute.formats.source import quoted
from reliefroute.formats.tsplib.syntax import Document, Section

#: For each form, the columns that row i of n lists. One triangle by columns is the other by rows.
FORMS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda i, n: range(n),
    "UPPER_ROW": lambda i, n: range(i + 1, n),
    "LOWER_COL": lambda i, n: range(i + 1, n),
    "LOWER_ROW": lambda i, n: range(i),
    "UPPER_COL": lambda i, n: range(i),
    "UPPER_DIAG_ROW": lambda i, n: range(i, n),
    "LOWER_DIAG_COL": lambda i, n: range(i, n),
    "LOWER_DIAG_ROW": lambda i, n: range(i + 1),
    "UPPER_DIAG_COL": lambda i, n: range(i + 1),
}


def explicit_times(document: Document, places: int) -> Floats:
    """The numbers are read into the matrix's own memory, then spread out to their rows from the last back."""
    if "EDGE_WEIGHT_SECTION" not in document.sections:
        raise InputError("EXPLICIT needs an EDGE_WEIGHT_SECTION", line=document.line("EDGE_WEIGHT_TYPE"))
    section, form = document.sections["EDGE_WEIGHT_SECTION"], _form(document)
    spans = [FORMS[form](i, places) for i in range(places)]
    end = sum(map(len, spans))
    times = np.empty((places, places))
    _fill(times.reshape(-1)[:end], section, f"{form} with DIMENSION {places}")
    for i, span in reversed(list(enumerate(spans))):
        end -= len(span)
        times[i, span.start : span.stop] = times.reshape(-1)[end : end + len(span)]
        times[i, i] = 0  # files put 0, 9999 or worse there
        _require_legs(times[i, span.start : span.stop], section, end)
    if form != "FULL_MATRIX":
        for i, span in enumerate(spans):
            times[span.start : span.stop, i] = times[i, span.start : span.stop]
    return times


def _form(document: Document) -> str:
    form = document.word("EDGE_WEIGHT_FORMAT")
    if form not in FORMS:
        raise InputError(
            f"EDGE_WEIGHT_FORMAT must be one of {', '.join(FORMS)}; got {quoted(form) if form else 'none'}",
            line=document.line("EDGE_WEIGHT_FORMAT") or document.line("EDGE_WEIGHT_SECTION"),
        )
    return form


def _fill(values: Floats, section: Section, shape: str) -> None:
    count, needs = 0, f"{shape} needs {len(values):,} numbers"
    for batch in section.numbers():
        if count + len(batch) > len(values):
            raise InputError(f"{needs}, but {section.name} has more", line=section.line_of(len(values)))
        values[count : count + len(batch)] = batch
        count += len(batch)
    if count < len(values):
        raise InputError(f"{needs}, but {section.name} stops after {count:,}", line=section.line_of(count))


def _require_legs(legs: Floats, section: Section, first_index: int) -> None:
    usable = (legs >= 0) & ((legs <= MAX_NUMBER) | (legs == np.inf))
    if not usable.all():
        bad = int(usable.argmin())
        raise InputError(
            f"a travel time must be from 0 to {MAX_NUMBER:g}, or Inf for no road; got {legs[bad]:g}",
            line=section.line_of(first_index + bad),
        )
