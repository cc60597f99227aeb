"""The ends of the links: which of them are places, which are junctions, and where they lie."""

import re
from difflib import get_close_matches

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefroute.formats.draft import Draft
from reliefroute.formats.geography import fit_the_globe
from reliefroute.formats.names import Names, bare, words
from reliefroute.formats.network.links import Link
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables import numbers
from reliefroute.formats.tables.grid import Cell, text_of
from reliefroute.formats.tables.listing import Listing

_ID_WORDS = {"id", "code", "pcode", "node", "osmid"}
_LINE = re.compile(
    r"linestring\s*z?\s*\(([^()]*)\)|multilinestring\s*z?\s*\(\s*\(([^()]*)\)\s*\)", re.IGNORECASE
)
#: Each look for a misspelling compares one name with all the others.
_MOST_COMPARISONS = 200_000


class Nodes:
    """The places keep their numbers, and the junctions follow them."""

    def __init__(self, draft: Draft, links: list[Link]) -> None:
        lines = {end: link.row.line for link in reversed(links) for end in link.ends}
        self._draft, self._places = draft, Names(_labels(draft, Names(list(lines))))
        self.names, self._junctions = list(draft.names), dict[str, int]()
        self.numbers: dict[str, int] = {}
        for end in dict.fromkeys(end for link in links for end in link.ends):
            if len(found := self._places.find(end)) > 1:
                raise InputError(
                    f"{quoted(end)} fits {len(found)} places; give them different names", line=lines[end]
                )
            self.numbers[end] = found[0] if found else self._junctions.setdefault(bare(end), len(self.names))
            self.names += [end] * (self.numbers[end] == len(self.names))
        self._doubt_names(links)

    def find(self, name: str) -> int:
        """The node that --closed names."""
        if len(found := self._places.find(name)) == 1:
            return found[0]
        if bare(name) in self._junctions:
            return self._junctions[bare(name)]
        if self._draft.find(name):
            return self._draft.place(name, "--closed")
        near = get_close_matches(name, self.names[:20_000], cutoff=0.5) or self.names[:3]
        raise InputError(
            f"--closed {quoted(name)} is no place or junction of the roads, such as {listed(near)}"
        )

    def _doubt_names(self, links: list[Link]) -> None:
        places = self._draft.names
        degrees = np.bincount(
            [self.numbers[end] for link in links for end in link.ends], minlength=len(self.names)
        )
        junctions = self.names[len(places) :]
        absent = [name for name, degree in zip(places, degrees, strict=False) if not degree]
        if len(absent) == len(places):
            raise InputError(
                f"no link ends at any of the places: the links name {listed(junctions)}, and the places are "
                f"{listed(places)}; --column id= names the places' column that the links use"
            )
        if junctions:
            self._draft.note(
                "matching", f"ends of links that are no places are junctions: {listed(junctions)}"
            )
        if absent:
            near = get_close_matches(absent[0], junctions[:20_000], n=1)
            self._draft.warnings.append(
                f"no link of the roads ends at {listed(absent)}"
                + f"; is {listed(near)} a misspelling?" * bool(near)
            )
        dead_ends = [
            name for name, degree in zip(junctions, degrees[len(places) :], strict=True) if degree == 1
        ]
        for name in [] if absent else dead_ends[: _MOST_COMPARISONS // len(self.names)]:
            others = [other for other in self.names if other != name]
            if not any(map(str.isdigit, name)) and (near := get_close_matches(name, others, n=1, cutoff=0.8)):
                self._draft.warnings.append(
                    f"the junction {quoted(name)} is a dead end; is it a misspelling of {quoted(near[0])}?"
                )
                return


def _labels(draft: Draft, ends: Names) -> list[str]:
    """What the links call the places: their names, or a column of ids that fits more of them."""
    if "id" in draft.columns:
        return draft.keys.get(draft.columns["id"], draft.names)
    choices = {"": draft.names} | {key: own for key, own in draft.keys.items() if _ID_WORDS & set(words(key))}
    if draft.nameless and len(choices) > 1:
        del choices[""]
    best = max(choices, key=lambda key: sum(bool(ends.find(label)) for label in choices[key]))
    if best:
        draft.columns["id"] = best
        draft.note("matching", f"the links are matched to the places by the column {best}")
    return choices[best]


def positions(
    table: Listing, links: list[Link], nodes: Nodes, draft: Draft
) -> tuple[Floats, list[Floats | None]]:
    """Where each node lies, or NaN, and the points between the ends of each link. They only draw the map."""
    points = np.full((len(nodes.names), 2), np.nan)
    shapes = [_shape(table.cell(link.row, "shape")) for link in links]
    sides = [side for side in ("from", "to") if {f"{side} east", f"{side} north"} <= table.columns.keys()]
    for link, shape in zip(links, shapes, strict=True):
        ends = dict(zip(("from", "to"), (nodes.numbers[end] for end in link.ends), strict=True))
        if shape is not None:
            points[list(ends.values())] = shape[[0, -1]]
        for side in sides:
            point = [_coordinate(table.cell(link.row, f"{side} {axis}")) for axis in ("east", "north")]
            if None not in point:
                points[ends[side]] = point
    known, places = points[np.isfinite(points).all(axis=1)], len(draft.names)
    in_degrees = any("lat" in table.headings[table.columns[f"{side} north"][0]].lower() for side in sides)
    if draft.coordinates is None:
        if np.isfinite(points[:places]).all():
            draft.coordinates = points[:places].copy()
            draft.geographic = (in_degrees or not sides) and fit_the_globe(known)
        return points, [None if shape is None else shape[1:-1] for shape in shapes]
    if (draft.geographic and not fit_the_globe(known)) or (in_degrees and not draft.geographic):
        draft.note("left out", "the roads' coordinates are not of the places' kind, and are not drawn")
        points[:], shapes = np.nan, [None] * len(links)
    points[:places] = draft.coordinates[:, :2]
    if links and (lost := int(np.isnan(points[:, 0]).sum())):
        draft.note("left out", f"{lost:,} junction(s) have no position, so maps draw straight past them")
    return points, [None if shape is None else shape[1:-1] for shape in shapes]


def _coordinate(cell: Cell) -> float | None:
    value = numbers.parse(cell, "," if "," in str(cell) else ".")
    return value if value is not None and abs(value) < 1e15 else None


def _shape(cell: Cell) -> Floats | None:
    """The points of LINESTRING (36.0 49.0, 36.1 49.2), from the link's first end to its second."""
    if (match := _LINE.fullmatch(text_of(cell))) is None:
        return None
    try:
        shape = np.array(
            [point.split()[:2] for point in (match[1] or match[2] or "").split(",")], dtype=float
        )
    except ValueError:
        return None
    return shape if shape.shape[1:] == (2,) and len(shape) > 1 and np.abs(shape).max() < 1e15 else None
