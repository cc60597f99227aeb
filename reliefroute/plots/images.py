"""Pictures as files."""

import io
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.result import Result
from reliefroute.formats.atomic import require_writable, write_atomically
from reliefroute.plots.frontier import Points, plot_frontier
from reliefroute.plots.places import plot_places
from reliefroute.plots.progress import plot_progress
from reliefroute.plots.routes import plot_routes

ENDINGS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def require_drawable(path: Path) -> None:
    if path.suffix.lower() not in ENDINGS:
        raise InputError(f"a picture's file must end in one of {', '.join(ENDINGS)}", path)
    require_writable(path)


def save_plot(result: Result, path: Path) -> None:
    """The routes, and beside them the bounds over time."""
    figure = Figure(figsize=(13, 6.5), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=[2, 1])
    plot_routes(result, left)
    plot_progress(result, right)
    save_figure(figure, path)


def save_frontier(front: Points, title: str, path: Path, marked: Sequence[int] = ()) -> None:
    figure = Figure(figsize=(8, 5), layout="constrained")
    plot_frontier(front, figure.subplots(), marked=marked)
    figure.suptitle(title, fontsize=10, parse_math=False)
    save_figure(figure, path)


def save_places(instance: Instance, path: Path) -> None:
    figure = Figure(figsize=(7, 6), layout="constrained")
    plot_places(instance, figure.subplots())
    save_figure(figure, path)


def save_figure(figure: Figure, path: Path) -> None:
    write_atomically(path, render(figure, path.suffix.lower().removeprefix("."), dpi=140))


def render(figure: Figure, kind: str, **settings: Any) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(buffer, format=kind, **settings)
    return buffer.getvalue()
