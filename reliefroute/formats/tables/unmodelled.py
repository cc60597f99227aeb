"""Columns of a table of places that ask for what the problem does not model."""

import re

from reliefcore.errors import InputError
from reliefroute.formats.choices import Choices
from reliefroute.formats.draft import Draft
from reliefroute.formats.names import loosely
from reliefroute.formats.source import quoted
from reliefroute.formats.tables.columns import Table
from reliefroute.formats.tables.flags import NO, NO_LIMIT, YES
from reliefroute.formats.tables.headings import Heading

#: The whole of a heading's key, so that "Pickup contact" asks for nothing.
_HEADINGS = {
    "pickups": r"(pickups?|backhauls?)(demand|quantity|qty|amount|load|weight)?",
    "optional sites": r"(is)?optional|prizes?",
    "release times": r"release(time|date)s?",
    "reloads": r"reloads?(depot|point)?",
    "sites that only some vehicles may serve": r"(required)?skills?|(allowed|required)vehicles?(types?)?",
}
_KINDS = {"pickup": "pickups", "pick-up": "pickups", "backhaul": "pickups", "optional": "optional sites"}


def refuse_unmodelled(table: Table, draft: Draft, choices: Choices) -> None:
    if "unsupported" in choices.columns:
        return
    for column, heading in table.spare():
        if (rule := _rule(heading, {loosely(text) for text in table.texts(column)})) is None:
            continue
        what = f"{rule} (in {quoted(heading.text)})"
        if not choices.ignore_unsupported:
            raise InputError(
                f"not supported: {what}; --column unsupported=none goes on without such columns",
                line=table.header.line,
            )
        draft.warnings.append(f"ignored {what}: the plan and the bound take no account of them")


def _rule(heading: Heading, texts: set[str]) -> str | None:
    if heading.key in ("type", "kind", "role", "stoptype", "activity", "task"):
        return next((rule for kind, rule in _KINDS.items() if kind in texts), None)
    if heading.key in ("required", "mandatory") and texts <= YES | NO and texts & (NO - {"", "-"}):
        return "optional sites" if texts & YES else None
    if texts <= NO | NO_LIMIT | {"0.0", "all"}:
        return None
    return next((rule for rule, keys in _HEADINGS.items() if re.fullmatch(keys, heading.key)), None)
