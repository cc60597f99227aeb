"""A study's rows and figures as files."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reliefroute.formats.atomic import write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The folder, inside a study's own, that holds its saved solves.
SOLVES = "solves"


def save_csv(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    """None becomes an empty cell."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_atomically(path, text.getvalue())


def save_png_and_pdf(figure: "Figure", stem: Path) -> None:
    from reliefroute.plots.images import save_figure

    for ending in (".png", ".pdf"):
        save_figure(figure, stem.with_suffix(ending))


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]], labels: int = 1) -> str:
    """The first `labels` columns are text, set to the left; the rest are numbers."""
    rule = ["---" if column < labels else "---:" for column in range(len(header))]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in [header, rule, *rows])
