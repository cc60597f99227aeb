"""Finding room on a map for each stop's disc and each name. All lengths are those of the page."""

import textwrap
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Flags, Floats
from reliefcore.text import printable

LINE_HEIGHT = 1.15
#: Discs may cover this share of a map. Beyond it they could not stay near their places.
_MOST_COVER = 0.2
_LINE_LETTERS, _MOST_LETTERS = 20, 60

# A name may lie in any of these directions from its place, and any of these gaps away, in font sizes.
_ANGLES, _GAPS = (
    grid.ravel() for grid in np.meshgrid(np.arange(24) * np.pi / 12, [0.2, 1, 1.7, 2.6, 4, 6, 9, 13, 19, 28])
)
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


class Label(NamedTuple):
    lines: list[str]
    centre: Floats
    #: The two ends of a line from its place, if it does not lie beside it.
    leader: Floats | None


def discs_fit(radii: Floats, size: Floats) -> bool:
    return bool(np.pi * (radii**2).sum() <= _MOST_COVER * size.prod()) and len(radii) <= 400


def spread(points: Floats, radii: Floats, size: Floats) -> Floats:
    """The centres of discs, pushed apart just until none overlaps another."""
    turns = np.arange(len(points)) * 2.4  # the golden angle parts places at one address
    centres = points + 1e-3 * np.column_stack([np.cos(turns), np.sin(turns)])
    apart = radii[:, None] + radii + 1
    np.fill_diagonal(apart, 0)
    for _ in range(300):
        steps = centres[:, None] - centres
        distances = np.hypot(steps[..., 0], steps[..., 1])
        overlaps = np.maximum(apart - distances, 0)
        if overlaps.max() < 0.3:
            break
        pushes = (steps * (overlaps / np.maximum(distances, 1e-9))[..., None]).sum(axis=1) / 2
        pushes *= (radii / np.maximum(np.hypot(*pushes.T), radii))[:, None]
        centres = np.clip(centres + pushes, radii[:, None], size - radii[:, None])
    return centres


def name_lines(name: str) -> list[str]:
    """A long name breaks between its words only. One that is more like a paragraph ends in an ellipsis."""
    name = printable(name)
    name = name if len(name) <= _MOST_LETTERS else f"{name[: _MOST_LETTERS - 1]}…"
    return textwrap.wrap(name, _LINE_LETTERS, break_long_words=False, break_on_hyphens=False) or [""]


def place_names(
    names: dict[int, str],
    centres: Floats,
    radii: Floats,
    size: Floats,
    font: float,
    lines: Iterable[Floats] = (),
) -> dict[int, Label]:
    """A label for each named place, clear of the discs and the other names.

    The most crowded places choose first. Each prefers a spot that is near, that is not beside another place,
    and that few `lines` cross. A place is missing from the answer only if no spot is left for its name.
    """
    boxes, labels = np.empty((0, 2, 2)), {}
    ink, leaders = _along(lines, font / 2), np.empty((0, 2))
    crowding = {at: (np.hypot(*(centres - centres[at]).T) < 6 * font).sum() for at in names}
    for place in sorted(names, key=lambda at: -crowding[at]):
        text = name_lines(names[place])
        half = font * np.array([max(map(_width, text)) + 0.3, LINE_HEIGHT * len(text)]) / 2
        tips = centres[place] + _DIRECTIONS * (radii[place] + font * _GAPS[:, None])
        middles = tips + np.clip(4 * _DIRECTIONS, -1, 1) * half
        clearance = _distances(middles, half, centres) - radii
        clearance[:, place] = np.inf
        free = (middles >= half).all(axis=1) & (middles <= size - half).all(axis=1)
        free &= (clearance.min(axis=1) > 0.5) & ~_inside(middles, boxes, half)
        if not free.any():
            continue
        tips, middles, gaps, ways = tips[free], middles[free], _GAPS[free], _DIRECTIONS[free]
        roots = centres[place] + ways * radii[place]
        trails = roots[:, None] + (tips - roots)[:, None] * np.linspace(0.1, 0.9, 8)[:, None]
        penalty = gaps + 2.5 * (clearance[free].min(axis=1) < 0.6 * font) * (gaps < 1)
        penalty += np.minimum(0.2 * (_distances(middles, half, ink) == 0).sum(axis=1), 1.6)
        penalty += 4 * (_distances(middles, half, leaders) == 0).any(axis=1)
        discs = np.delete(
            np.stack([centres - radii[:, None], centres + radii[:, None]], axis=1), place, axis=0
        )
        crossing = _inside(trails.reshape(-1, 2), np.vstack([boxes, discs]), 0).reshape(len(tips), -1)
        best = int(np.argmin(penalty + 4 * crossing.any(axis=1) * (gaps >= 1)))
        leader = np.array([roots[best], tips[best]]) if gaps[best] >= 1 else None
        labels[place] = Label(text, middles[best], leader)
        boxes = np.vstack([boxes, [[middles[best] - half, middles[best] + half]]])
        if leader is not None:
            leaders = np.vstack([leaders, _along([leader], font / 2)])
    return labels


def _width(text: str) -> float:
    """In font sizes, for DejaVu Sans, which is wider than the fonts that browsers prefer."""

    def letter(character: str) -> float:
        if unicodedata.combining(character):
            return 0
        if character in "mwMW@%…" or unicodedata.east_asian_width(character) in "WF":
            return 1
        return 0.38 if character in " .,'-()Iıijlftr" else 0.74 if character.isupper() else 0.63

    return sum(map(letter, text))


def _along(lines: Iterable[Floats], step: float) -> Floats:
    """Points about a step apart on the lines, and at most a few thousand."""
    points = [np.empty((0, 2))]
    for line in lines:
        reach = np.append(0, np.cumsum(np.hypot(*np.diff(line, axis=0).T)))
        marks = np.linspace(0, reach[-1], min(int(reach[-1] / step) + 2, 2000))
        points.append(np.column_stack([np.interp(marks, reach, axis) for axis in line.T]))
    every = np.vstack(points)
    return every[:: len(every) // 2000 + 1]


def _distances(middles: Floats, half: Floats, points: Floats) -> Floats:
    """From each box to each point."""
    x, y = (np.maximum(np.abs(middles[:, None, axis] - points[:, axis]) - half[axis], 0) for axis in (0, 1))
    return np.sqrt(x * x + y * y)


def _inside(points: Floats, boxes: Floats, margin: Floats | float) -> Flags:
    """Whether each point lies in any of the boxes, once they are widened by the margin."""
    low, high, x, y = boxes[:, 0] - margin, boxes[:, 1] + margin, points[:, :1], points[:, 1:]
    return np.asarray(((x > low[:, 0]) & (x < high[:, 0]) & (y > low[:, 1]) & (y < high[:, 1])).any(axis=1))
