"""Sections that give values for each node."""

from itertools import islice
from typing import NamedTuple

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.limits import MAX_NUMBER
from reliefroute.formats.source import line_at
from reliefroute.formats.tsplib.syntax import Document, Section, number, whole


class Nodes(NamedTuple):
    """The file's node numbers: `count` of them, from 1 as in the standard, or from 0."""

    first: int
    places: int

    def place(self, word: str, section: str, line: int) -> int:
        node = whole(word, f"a node's number in {section}", line)
        if not self.first <= node < self.first + self.places:
            raise InputError(f"{section} names node {node}, but DIMENSION is {self.places}", line=line)
        return node - self.first


def numbering(document: Document, places: int) -> Nodes:
    for kind in ("NODE_COORD", "DEMAND", "DISPLAY_DATA", "SERVICE_TIME", "TIME_WINDOW"):
        if (name := f"{kind}_SECTION") in document.sections:
            rows = islice(document.sections[name].rows(), places)
            return Nodes(0 if any(words[0] == "0" for _, words in rows) else 1, places)
    return Nodes(1, places)


def node_values(section: Section, nodes: Nodes, widths: tuple[int, ...], least: float) -> Floats:
    """A row for each node, by its number. The first line chooses among the `widths` allowed."""
    rows: dict[int, list[float]] = {}
    line = section.line
    for line, (node, *words) in section.rows():
        if len(words) not in widths:
            raise InputError(
                f"{section.name} needs {widths[0]} value(s) after each node's number, got {len(words)}",
                line=line,
            )
        widths, place = (len(words),), nodes.place(node, section.name, line)
        if place in rows:
            raise InputError(f"{section.name} lists node {node} a second time", line=line)
        rows[place] = [bounded(word, section.name, line, least) for word in words]
    if len(rows) < nodes.places:
        missing = next(place for place in range(nodes.places) if place not in rows) + nodes.first
        raise InputError(
            f"DIMENSION says {nodes.places}, but {section.name} stops after {len(rows)} node(s) "
            f"and lacks node {missing}",
            line=line,
        )
    return np.array([rows[place] for place in range(nodes.places)])


def depots(document: Document, nodes: Nodes) -> list[int]:
    """The places that DEPOT_SECTION names before its closing -1. Without one, the first node."""
    section = document.sections.get("DEPOT_SECTION")
    if section is None:
        return [0]
    found, line, position = [], line_at(section.text, section.start), section.start
    for word in islice(section.words(), nodes.places + 1):
        line, position = line + section.text.count("\n", position, word.start()), word.start()
        if word[0] != "-1":
            found.append(nodes.place(word[0], section.name, line))
    if not found:
        raise InputError("DEPOT_SECTION names no depot", line=section.line)
    if len(set(found)) == nodes.places:
        raise InputError("DEPOT_SECTION names every node, which leaves no site", line=section.line)
    return list(dict.fromkeys(found))


def bounded(word: str, what: str, line: int, least: float = 0) -> float:
    value = number(word, what, line)
    if not least <= value <= MAX_NUMBER:
        raise InputError(f"{what} needs numbers from {least:g} to {MAX_NUMBER:g}, got {value:g}", line=line)
    return value
