"""The legs as shortest paths over a road network, and closing a link or a leg."""

import math
from pathlib import Path

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.roads import Roads
from reliefroute.formats.choices import Choices
from reliefroute.formats.contents import Contents
from reliefroute.formats.draft import Draft
from reliefroute.formats.limits import MAX_LIST_FILE
from reliefroute.formats.network.links import Link, read_links
from reliefroute.formats.network.nodes import Nodes, positions
from reliefroute.formats.plausibility import least_stand_in
from reliefroute.formats.source import listed, quoted, require_file_size

Pair = tuple[int, int]


def road_legs(draft: Draft, file: Contents, choices: Choices) -> Floats:
    """Of several links between the same two nodes, the shortest is driven."""
    require_file_size(len(file.text), MAX_LIST_FILE)
    draft.warnings += [f"{Path(file.path).name}: {warning}" for warning in file.warnings]
    draft.facts = [fact for fact in draft.facts if fact.topic != "legs"]
    table, links = read_links(draft, file, choices)
    nodes = Nodes(draft, links)
    coordinates, bends = positions(table, links, nodes, draft)
    pairs = [(nodes.numbers[link.ends[0]], nodes.numbers[link.ends[1]]) for link in links]
    closures = [_linked(one, other, nodes, pairs) for one, other in choices.closed]
    shut = {*closures, *(pair[::-1] for pair in closures)}
    lengths: dict[Pair, float] = {}
    shapes: dict[Pair, Floats | None] = {}
    for pair, link, bend in zip(pairs, links, bends, strict=True):
        for step in (1, -1) if link.direction == 0 else (link.direction,):
            way = (pair[0], pair[1]) if step == 1 else (pair[1], pair[0])
            if way not in lengths or link.length < lengths[way]:
                lengths[way], shapes[way] = link.length, None if bend is None else bend[::step]
    closures += [way for way, length in lengths.items() if length == math.inf]
    draft.roads = Roads(
        tuple(nodes.names),
        coordinates,
        np.arange(len(draft.names)),
        {way: length for way, length in lengths.items() if length < math.inf and way not in shut},
        _once(closures),
        {way: shape for way, shape in shapes.items() if shape is not None and len(shape)},
    )
    draft.no_road = least_stand_in(np.array([[0, *draft.roads.links.values()]]))
    _doubt_two_rows(links, pairs, draft)
    _note_closures(draft)
    times = draft.roads.legs()
    if all(link.direction == 0 for link in links):  # sums in the opposite order may differ in their last bit
        for i, row in enumerate(times):
            times[i + 1 :, i] = row[i + 1 :]
    return times


def close_legs(draft: Draft, times: Floats, choices: Choices) -> None:
    """Without a network, each closure takes out just the one leg, both ways."""
    pairs = [(draft.place(one, "--closed"), draft.place(other, "--closed")) for one, other in choices.closed]
    for one, other in pairs:
        if one == other:
            raise InputError(f"--closed needs two different places, got {quoted(draft.names[one])} twice")
        times[one, other] = times[other, one] = math.inf
    places = len(draft.names)
    points = np.full((places, 2), np.nan) if draft.coordinates is None else draft.coordinates[:, :2]
    draft.roads = Roads(tuple(draft.names), points, np.arange(places), closures=_once(pairs))
    _note_closures(draft)


def _linked(one: str, other: str, nodes: Nodes, pairs: list[Pair]) -> Pair:
    i, j = nodes.find(one), nodes.find(other)
    if i == j or ((i, j) not in pairs and (j, i) not in pairs):
        near = dict.fromkeys(nodes.names[sum(pair) - i] for pair in pairs if i in pair)
        raise InputError(
            f"--closed needs the two ends of one link, and none joins {quoted(one)} to {quoted(other)}"
            + f"; the links of {quoted(one)} lead to {listed(near, 8)}" * bool(near)
        )
    return i, j


def _once(pairs: list[Pair]) -> tuple[Pair, ...]:
    first: dict[frozenset[int], Pair] = {}
    for pair in pairs:
        first.setdefault(frozenset(pair), pair)
    return tuple(first.values())


def _doubt_two_rows(links: list[Link], pairs: list[Pair], draft: Draft) -> None:
    """A table that lists each direction on its own, and does not say so, would get the shorter for both."""
    two_way = {pair: link for pair, link in zip(pairs, links, strict=True) if link.direction == 0}
    for (i, j), link in two_way.items():
        if (back := two_way.get((j, i))) and back.length != link.length:
            draft.warnings.append(
                f"lines {link.row.line} and {back.row.line} of the roads join {quoted(link.ends[0])} and "
                f"{quoted(link.ends[1])} with different lengths, and the shorter was taken for both ways; "
                "a column one-way keeps each to its own direction"
            )
            return


def _note_closures(draft: Draft) -> None:
    assert draft.roads is not None
    if names := [f"{one} - {other}" for one, other in draft.roads.closed_names]:
        draft.note(
            "legs", f"closed: {', '.join(names[:8])}" + f" and {len(names) - 8:,} more" * (len(names) > 8)
        )
