"""What each column of a table of road links holds."""

import re

from reliefroute.formats.choices import Choices
from reliefroute.formats.names import words
from reliefroute.formats.tables.axes import named
from reliefroute.formats.tables.headings import Heading
from reliefroute.formats.tables.pair_columns import end_columns

_SIDES = {
    "from": "from|start|origin|source|u|a|1",
    "to": "to|end|destination|dest|target|v|b|2",
}
_AXES = {"east": "lon|lng|long|longitude|x", "north": "lat|latitude|y"}
_ROLES = {
    "one-way": "(is)?oneway|direction|directed|einbahn|sensunique",
    "two-way": "(is)?twoway|bothways|bidirectional",
    "closed": "(is)?(closed|blocked|impassable)",
    "open": "(is)?(open|passable)",
    "status": "(road)?(status|state)",
    "shape": "wkt|geometry|geom",
    **{
        f"{side} {axis}": f"({sides})({axes})|({axes})({sides})"
        for side, sides in _SIDES.items()
        for axis, axes in _AXES.items()
    },
}


def link_columns(headings: list[str], choices: Choices) -> dict[str, list[int]]:
    """The columns of each role but the length, which is told by its cells too."""
    keys = ["".join(words(re.sub(r"\(.*?\)", "", heading[:200]))) for heading in headings]
    found = {
        role: [i for i, key in enumerate(keys) if re.fullmatch(own, key)] for role, own in _ROLES.items()
    }
    for side, sides in _SIDES.items():
        if wanted := choices.columns.get(side):
            found[side] = named(wanted, [Heading(text) for text in headings])
        else:
            terse = f"(node|place|end)?({sides})(node|junction)?"
            found[side] = end_columns(side, headings) or [
                i for i, key in enumerate(keys) if re.fullmatch(terse, key)
            ]
    return {role: own for role, own in found.items() if own} if found["from"] and found["to"] else {}
