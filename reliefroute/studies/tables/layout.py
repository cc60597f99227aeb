"""A table as CSV rows, Markdown and LaTeX.

Each of the paper's columns is a line here, to leave room for both figures and the count of proofs.
"""

from collections.abc import Sequence
from typing import Any

from reliefroute.studies.saving import markdown_table
from reliefroute.studies.tables.ratios import STATISTICS, Cell, Table

NOTATION = (
    "The measures are the latest arrival (la), sum of arrivals (sa), cost (c) and upper semideviation (us) "
    "of the cheapest (TSP, VRP), minmax (MM) or minsum (MS) plan. "
    "The cheapest plan drives each route in the direction that is best for the measure compared. "
    "Proven counts the instances in which both plans are proven optimal."
)
MISPRINT = "The paper's averages marked * repeat those for 5 vehicles and are taken to be misprints."
_ENTRIES = "Each entry is our figure, then the paper's in brackets."
_HEADER = ("Set", "Ratio", "Fleet", "Min", "Max", "Average", "Proven")


def csv_rows(cells: Sequence[Cell]) -> list[dict[str, Any]]:
    return [
        {
            "set": cell.set,
            "ratio": cell.ratio.name,
            "vehicles": cell.ratio.fleet.vehicles,
            "level": cell.ratio.fleet.level,
            **{key: round(cell.ours[key], 6) if cell.ours else None for key in STATISTICS},
            **{f"paper_{key}": cell.paper.get(key) for key in STATISTICS},
            "proven": cell.proven,
            "instances": cell.instances,
            "note": "paper_avg is a misprint" if cell.misprint else "",
        }
        for cell in cells
    ]


def markdown(table: Table, cells: Sequence[Cell], caption: str) -> str:
    body = markdown_table(_HEADER, _lines(cells), labels=3)
    return f"## Table {table.number}. {table.title}\n\n{body}\n{_notes(cells, caption)}\n"


def latex(table: Table, cells: Sequence[Cell], caption: str) -> str:
    """A float that needs no package."""
    lines = [r"\begin{table}", r"\centering\footnotesize\setlength{\tabcolsep}{3pt}"]
    lines += [
        rf"\caption{{{table.title}. {_notes(cells, caption)}}}",
        rf"\label{{tab:relief-{table.number}}}",
    ]
    lines.append(r"\begin{tabular}{lllrrrr}")
    for line in [_HEADER, *_lines(cells)]:
        lines += [r"\hline"] * bool(line[0]) + [" & ".join(line) + r" \\"]
    return "\n".join([*lines, r"\hline", r"\end{tabular}", r"\end{table}", ""])


def ours(cell: Cell, statistic: str) -> str:
    return f"{cell.ours[statistic]:.3f}" if cell.ours else "-"


def papers(cell: Cell, statistic: str) -> str:
    mark = "*" if cell.misprint and statistic == "avg" else ""
    return f"{cell.paper[statistic]:.3f}{mark}" if cell.paper else "-"


def entry(cell: Cell, statistic: str) -> str:
    return f"{ours(cell, statistic)} ({papers(cell, statistic)})"


def proven(cell: Cell) -> str:
    return f"{cell.proven}/{cell.instances}"


def _lines(cells: Sequence[Cell]) -> list[list[str]]:
    return [
        [
            cell.set if index == 0 or cells[index - 1].set != cell.set else "",
            cell.ratio.name,
            str(cell.ratio.fleet),
            *(entry(cell, statistic) for statistic in STATISTICS),
            proven(cell),
        ]
        for index, cell in enumerate(cells)
    ]


def _notes(cells: Sequence[Cell], caption: str) -> str:
    return " ".join([caption, _ENTRIES, NOTATION, *[MISPRINT] * any(cell.misprint for cell in cells)])
