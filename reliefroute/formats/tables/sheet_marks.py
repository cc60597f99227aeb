"""What openpyxl's fast mode does not tell of a sheet: hidden rows, and formulas that have no saved value."""

import io
import re
from dataclasses import dataclass, field
from typing import Any

_WORTH_A_LOOK = re.compile(rb'hidden=.[1t]| ht=.0["\']|[<:]f[ />]')


@dataclass
class Marks:
    hidden: set[int] = field(default_factory=set)
    #: For each line, the columns of such formulas, from 0.
    unsaved: dict[int, list[int]] = field(default_factory=dict)
    #: How many formulas there are, and how many of them have the value 0.
    formulas: int = 0
    zeros: int = 0


def find_marks(xml: bytes) -> Marks:
    from defusedxml.ElementTree import iterparse

    marks, line = Marks(), 0
    if not _WORTH_A_LOOK.search(xml):
        return marks
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}row"):
            line = int(float(element.get("r", line + 1)))
            if element.get("hidden") in ("1", "true") or element.get("ht") == "0":
                marks.hidden.add(line)
            _mark_formulas(element, line, marks)
            element.clear()
    return marks


def _mark_formulas(row: Any, line: int, marks: Marks) -> None:
    from openpyxl.utils.cell import coordinate_to_tuple

    column = 0
    for cell in row:
        column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
        parts = {part.tag.rpartition("}")[2]: part.text for part in cell}
        if "f" in parts:
            marks.formulas += 1
            marks.zeros += parts.get("v") == "0"
            gives_empty_text = cell.get("t") == "str" and "v" in parts
            if not parts.get("v") and "is" not in parts and not gives_empty_text:
                marks.unsaved.setdefault(line, []).append(column - 1)
