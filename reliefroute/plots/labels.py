"""Stops, names and the scale on a Matplotlib map. They are laid out once its size is known."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patheffects import withStroke
from matplotlib.text import Annotation
from matplotlib.transforms import IdentityTransform

from reliefcore.arrays import Floats
from reliefroute.plots import placing
from reliefroute.plots.layout import Ground
from reliefroute.plots.style import INK

_FONT = 7.5  # this and every other length here is in points
_DISC = 5.6


class Marks(Artist):
    """A square for each depot, a dot or a numbered disc for each site, and the names of those `named`."""

    zorder = 3

    def __init__(
        self,
        ax: Axes,
        ground: Ground,
        points: Floats,
        named: Sequence[int],
        colours: Sequence[str],
        numbers: dict[int, int] | None = None,
    ) -> None:
        """With `numbers`, even none, it maps a plan: it has a scale bar, and weights show as sizes."""
        super().__init__()
        instance, sites = ground.instance, ground.instance.site_numbers
        self._ax, self._ground, self._points, self._colours = ax, ground, points, np.array(colours)
        self._growth = np.ones(instance.places) if numbers is None else disc_growth(ground)
        self._sites = ax.scatter(*points[sites].T, zorder=3.2)
        x, y = points[list(instance.depots)].T
        self._depots = ax.scatter(x, y, 70, INK, marker="s", edgecolors="white", zorder=3.3)
        self._names = {at: self._text(instance.names[at], at, _FONT, at in instance.depots) for at in named}
        self._numbers = {at: self._text(str(number), at, _FONT - 1) for at, number in (numbers or {}).items()}
        self._scale = None if numbers is None else self._text("", 0, _FONT)
        self.set_in_layout(False)
        ax.add_artist(self)

    def _text(self, text: str, place: int, size: float, bold: bool = False) -> Annotation:
        return self._ax.annotate(
            "\n".join(placing.name_lines(text)),
            (self._points[place, 0], self._points[place, 1]),
            (0, 0),
            textcoords="axes points",
            annotation_clip=False,
            ha="center",
            va="center",
            fontsize=size * (0.92 if bold else 1),  # bold letters are wider
            fontweight="bold" if bold else "normal",
            color=INK,
            parse_math=False,
            in_layout=False,
            zorder=5,
        )

    def draw(self, renderer: Any) -> None:
        """The marks and the texts have higher z-orders, so they are drawn after this has moved them."""
        ax, instance = self._ax, self._ground.instance
        size, spots = np.array(ax.bbox.size) * self._to_points, self._on_page(self._points)
        shown = np.flatnonzero(((spots >= 0) & (spots <= size)).all(axis=1))  # a user may have zoomed in
        radii, centres = _DISC * self._growth, spots.copy()
        numbered = bool(self._numbers) and placing.discs_fit(radii[shown], size) and len(shown) > 0
        if numbered:
            centres[shown] = placing.spread(spots[shown], radii[shown], size)
        else:
            radii = self._growth**2 * np.sqrt(np.clip(1500 / len(spots), 5, 28)) / 2
            radii[list(instance.depots)] = _DISC
        self._move_marks(centres, radii, numbered)
        for place, text in self._numbers.items():
            text.set(visible=numbered and place in shown, position=centres[place] - (0, 0.4))
        names = {place: instance.names[place] for place in self._names if place in shown}
        lines = [self._on_page(np.asarray(line.get_xydata())) for line in ax.lines]
        labels = placing.place_names(names, centres, radii, size, _FONT, lines)
        for place, text in self._names.items():
            text.set_visible(place in labels)
            if place in labels:
                text.set(position=labels[place].centre, path_effects=_halo(renderer))
        leaders = [label.leader for label in labels.values() if label.leader is not None]
        leaders += list(np.stack([spots, centres], axis=1)) if numbered else []
        for segments, width in ((leaders, 0.5), (self._scale_bar(size), 1.2)):
            pixels = [segment / self._to_points + ax.bbox.p0 for segment in segments]
            drawn = LineCollection(pixels, colors=INK, linewidths=width, transform=IdentityTransform())
            drawn.set_figure(ax.figure)
            drawn.draw(renderer)

    def _move_marks(self, centres: Floats, radii: Floats, numbered: bool) -> None:
        instance, sites = self._ground.instance, self._ground.instance.site_numbers
        moved = self._ax.transData.inverted().transform(centres / self._to_points + self._ax.bbox.p0)
        self._depots.set_offsets(moved[list(instance.depots)])
        fill, edge = ("white", self._colours[sites]) if numbered else (self._colours[sites], "white")
        self._sites.set(offsets=moved[sites], sizes=(2 * radii[sites] - numbered) ** 2)
        self._sites.set(facecolor=fill, edgecolor=edge, linewidth=1.3 if numbered else 0.5)

    def _scale_bar(self, size: Floats) -> list[Floats]:
        """Its stroke. It lies just below the map, in the line of the x label."""
        if self._scale is None:
            return []
        across = abs(float(np.diff(self._ax.get_xlim())[0]))
        length, text = self._ground.scale_bar(across / 4)
        end = 4 + length / across * size[0]
        self._scale.set(text=text, position=(end + 4, -9), horizontalalignment="left")
        return [np.array([(4, -7), (4, -11), (end, -11), (end, -7)])]

    @property
    def _to_points(self) -> float:
        return 72 / self._ax.figure.dpi

    def _on_page(self, points: Floats) -> Floats:
        return (self._ax.transData.transform(points) - self._ax.bbox.p0) * self._to_points


def disc_growth(ground: Ground) -> Floats:
    """A factor on each disc's radius. Its area grows with the site's weight, where weights differ."""
    weights = ground.instance.weights
    if np.ptp(weights[ground.instance.site_numbers]) == 0:
        return np.ones(len(weights))
    return np.sqrt(1 + 1.5 * weights / weights.max())


def _halo(renderer: Any) -> list[Any]:
    """A white edge lifts a name off the lines. In SVG and PDF it would turn the text into outlines."""
    return [withStroke(linewidth=2, foreground="white")] if hasattr(renderer, "buffer_rgba") else []
