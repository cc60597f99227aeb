"""What a comparison of formulations returns, and its table."""

from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

from reliefcore.display import number, percent
from reliefcore.problem import Problem
from reliefcore.result import relative_gap
from reliefroute.ladder.rung import Rung

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HEADINGS = ("model", "variables", "rows", "LP bound", "LP gap", "nodes", "seconds", "value", "bound", "gap")


@dataclass(frozen=True, repr=False)
class Ladder:
    """Prints as a Markdown table, and shows as a table in a notebook."""

    problem: Problem
    rungs: list[Rung]
    #: For each formulation that cannot take the problem, why not.
    skipped: dict[str, str]
    interrupted: bool = False

    @property
    def best_value(self) -> float | None:
        return min((rung.result.value for rung in self.rungs if rung.result.value is not None), default=None)

    def lp_gap(self, rung: Rung) -> float | None:
        """How far the LP bound lies below the best plan of any rung, as a share of that plan's value.

        A changed model may have ruled that plan out, and is then measured against its own.
        """
        best, own = self.best_value, rung.result
        ruled_out = best is not None and (own.status == "infeasible" or (own.bound or 0) > best)
        gap = relative_gap(own.value if ruled_out else best, rung.lp_bound)
        return None if gap is None else max(0.0, round(gap, 9))

    def cells(self) -> list[list[str]]:
        """A row of text for each rung, under HEADINGS."""
        return [
            [
                rung.name,
                *map(number, (rung.variables, rung.rows, rung.lp_bound)),
                percent(self.lp_gap(rung)),
                number(rung.nodes),
                f"{rung.seconds:.2f}",
                *map(number, (rung.result.value, rung.result.bound)),
                percent(rung.gap) if rung.result.status == "feasible" else str(rung.result.status),
            ]
            for rung in self.rungs
        ]

    def markdown(self) -> str:
        rows = [list(HEADINGS), *self.cells()]
        first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        rows.insert(1, ["-" * first, *(":".rjust(width, "-") for width in widths)])
        padded = ([name.ljust(first), *map(str.rjust, rest, widths)] for name, *rest in rows)
        return "\n".join(f"| {' | '.join(row)} |" for row in padded)

    def to_dict(self) -> dict[str, Any]:
        """Ready for `json.dumps`. Each rung is a saved result with the model's figures added."""
        figures = ("variables", "rows", "lp_bound", "nodes")
        rungs = [rung.result.to_dict() | {key: getattr(rung, key) for key in figures} for rung in self.rungs]
        return {"format": 1, "rungs": rungs, "skipped": self.skipped}

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the bounds, the seconds and the nodes, on the figure given or on a new one."""
        from reliefroute.ladder.plot import plot_ladder

        return plot_ladder(self.problem, self.rungs, self.best_value, figure)

    def __repr__(self) -> str:
        return self.markdown()

    def _repr_html_(self) -> str:
        def row(tag: str, cells: Any) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        return f"<table>{row('th', HEADINGS)}{''.join(row('td', cells) for cells in self.cells())}</table>"
