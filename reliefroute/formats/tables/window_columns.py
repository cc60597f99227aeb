"""Which columns of a table of places say when a place may be served."""

import re

from reliefcore.errors import InputError
from reliefroute.formats.choices import WINDOW_ROLES, Choices
from reliefroute.formats.clocks import parse_clock
from reliefroute.formats.draft import Draft
from reliefroute.formats.names import loosely, words
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables.columns import Table
from reliefroute.formats.tables.flags import NO, YES
from reliefroute.formats.tables.headings import Heading
from reliefroute.formats.tables.window_cells import is_range
from reliefroute.formats.units import SECONDS, symbol

_WINDOW = re.compile(
    r"\b(deadlines?|(time|delivery) ?windows?|time limit|tw|cut ?off time"
    r"|\w*frist|zeitfenster|echeance|plazo|ventana|creneau"
    r"|(date|heure|hora|fecha) limite|not? (before|after|later)"
    r"|(deliver|delivery|arrive|needed|required|complete) (by|before|after))\b"
)
_LIMIT_WORDS = {"window", "earliest", "latest", "due", "ready", "until"}
_HOURS_WORDS = {"open", "opens", "opening", "close", "closes", "closing", "available"}
_TIMING_WORDS = {
    *("time", "times", "arrival", "arrive", "delivery", "service", "visit", "start", "end", "from", "to"),
    *("by", "at", "of", "in", "within", "max", "hh", "mm", "begin", "finish"),
}
_BOUNDING_WORDS = {"from", "to", "start", "end", "begin", "finish", "by", "arrival", "delivery"}
_TRAVEL_WORDS = {"travel", "drive", "driving", "walk", "walking", "trip", "journey"}
_CLOCK = re.compile(r"\d{1,2}[:h]\d\d")
#: Tried in this order on a heading's words, so that "not before" is not taken for "before".
_SIDES = (
    ("earliest", re.compile(r"\bnot? (before|earlier)\b")),
    (
        "latest",
        re.compile(r"\bnot? (after|later)\b|\b(deadlines?|latest|due|until|\w*frist|echeance|plazo)\b"),
    ),
    ("earliest", re.compile(r"\b(earliest|early|ready|opens?|opening|from|start|begin|after|available)\b")),
    ("latest", re.compile(r"\b(late|closes?|closing|to|end|finish|by|before|max|limite?|cut ?off)\b")),
)


def find_window_columns(table: Table, draft: Draft, choices: Choices) -> dict[str, int]:
    """The column for "earliest", for "latest", or for a whole "window". The table records them too."""
    named = {role: table.columns.pop(role) for role in WINDOW_ROLES if role in table.columns}
    found = [
        column
        for column, heading in table.spare()
        if "window" not in choices.columns
        and column not in named.values()
        and _is_window(heading, table.texts(column))
    ]
    if not named and not found:
        _doubt_unused_times(table, draft, choices)
        return {}
    if choices.ignore_unsupported:
        what = f"time windows or deadlines (in {listed(map(table.heading, [*named.values(), *found]))})"
        draft.warnings.append(f"ignored {what}: the plan and the bound take no account of them")
        return {}
    columns = dict(named)
    for column in found:
        role = _role(table, column)
        if role in choices.columns:  # the user has given this role to another column, or to none
            continue
        if role in columns:
            both = listed(map(table.heading, (columns[role], column)))
            advice = f"several windows for one place are not supported; --column {role}= chooses one"
            raise InputError(
                f"the columns {both} both give the {role} time; {advice}", line=table.header.line
            )
        columns[role] = column
    table.columns |= columns
    return columns


def _role(table: Table, column: int) -> str:
    if any(map(is_range, table.cells(column))):
        return "window"
    heading = table.header.headings[column]
    for form in [heading.own, *heading.forms]:
        if side := next((side for side, sign in _SIDES if sign.search(" ".join(words(form[:200])))), None):
            return side
    raise InputError(
        f"the column {quoted(table.heading(column))} seems to hold time windows or deadlines, but not "
        "which end of them; name it with --column latest= or earliest=, write ranges such as 08:00-12:00, "
        "or pass --column window=none",
        line=table.header.line,
    )


def _doubt_unused_times(table: Table, draft: Draft, choices: Choices) -> None:
    """A column of minutes under a heading that we do not know may be service times, or deadlines."""
    if choices.columns.keys() & {"service", *WINDOW_ROLES}:
        return
    timed = [i for i, own in table.spare() if _names_time_unit(own)]
    timed = [column for column in timed if table.holds_amounts(column)]
    if choices.start_time is not None:
        timed += [i for i, _ in table.spare() if i not in timed and any(map(parse_clock, table.texts(i)))]
    if timed and not choices.ignore_unsupported:
        draft.warnings.append(
            f"the column {listed(map(table.heading, timed))} holds times and was not used; "
            "--column service= makes it the service times, --column latest= the deadlines, "
            "and --column window=none says it is neither"
        )


def _names_time_unit(heading: Heading) -> bool:
    """In brackets, or beside a word for time: "Min stock" and "Depth min" name none."""
    stated = re.search(r"[(\[]", heading.text) or {"time", "duration", "minutes", "hours"} & set(
        heading.words
    )
    return heading.unit in SECONDS and bool(stated) and not _TRAVEL_WORDS.intersection(heading.words)


def _is_window(heading: Heading, texts: list[str]) -> bool:
    filled = [text for text in texts if loosely(text) not in (YES | NO | {"none", "n/a"}) - {"1"}]
    if not filled:
        return False
    if _WINDOW.search(" ".join(heading.words)):
        return True
    figures = [text for text in filled if any(map(str.isdigit, text))]
    return bool(figures) and any(_speaks_of_hours(form, figures) for form in heading.forms)


def _speaks_of_hours(heading: str, filled: list[str]) -> bool:
    """Words such as "latest" and "open" have other uses, so they count only beside words about time."""
    own = {word for word in words(heading[:200]) if symbol(word) not in SECONDS}
    rest, clocks = own - _TIMING_WORDS, all(_CLOCK.match(text) or parse_clock(text) for text in filled)
    if not rest:
        return {"max", "arrival"} <= own or (clocks and bool(own & _BOUNDING_WORDS))
    if rest & _LIMIT_WORDS:
        return rest <= _LIMIT_WORDS | _HOURS_WORDS | {"date"}
    dates = all(re.match(r"\d{4}-", text) for text in filled)  # since when a site has been open
    is_flag = set(filled) == {"1"}
    return rest <= _HOURS_WORDS and not dates and not is_flag and (own != {"available"} or clocks)
