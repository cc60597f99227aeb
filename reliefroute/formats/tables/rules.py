"""Columns that state a rule of the problem: which place is the depot, and when a site may be served."""

import re

from reliefcore.errors import InputError
from reliefroute.formats.choices import Choices
from reliefroute.formats.draft import Draft
from reliefroute.formats.names import Names, loosely, words
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables.columns import Table
from reliefroute.formats.tables.headings import Heading
from reliefroute.formats.units import SECONDS, symbol

_DEPOT = {"depot", "depots", "depo", "deposito"}
#: These may be the depot, or a kind of site.
_LIKE_DEPOT = {
    *("warehouse", "hub", "base", "origin", "start", "source", "dc", "distribution centre"),
    *("distribution center", "lager", "entrepot", "almacen", "bodega", "armazem", "magazzino"),
}
_EVEN_IN_A_PHRASE = _DEPOT | {"warehouse", "hub"}
_KIND_WORDS = {"type", "kind", "role", "category", "class", "function", "folder", "typ", "art", "tipo", "tur"}
_YES = {"1", "true", "yes", "y", "x", "✓", "✔", "ja", "oui", "si", "sim", "evet", "wahr", "vrai", "verdadero"}
_NO = {"", "0", "false", "no", "n", "-", "nein", "non", "nao", "hayir", "falsch", "faux", "falso"}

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


def choose_depot(table: Table, draft: Draft, choices: Choices) -> None:
    """The one that the user names, else the one that a column marks, else the first row."""
    column, marked, sure = _depot_marks(table, draft, choices)
    draft.choose_depots(choices.depots)
    if column is None:
        _doubt_first_row(table, draft, choices)
        return
    table.columns["depot"] = column
    marks = f"the column {quoted(table.heading(column))} marks {listed(draft.names[i] for i in marked)}"
    if not choices.depots:
        draft.depots = marked[:1]
        if len(marked) > 1 and sure and not choices.ignore_unsupported:
            raise InputError(
                f"not supported: several depots ({marks}); --depot names one, and makes the others sites",
                line=table.rows[marked[1]].line,
            )
    depot = quoted(draft.names[draft.depot])
    if marked != [draft.depot] and (sure or not choices.depots):
        draft.warnings.append(
            f"{marks}, but only {depot} is the depot; every other place is visited as a site"
        )
    elif not sure and not choices.depots and draft.depot > 0:
        draft.warnings.append(f"{marks}, which was taken for the depot; --depot confirms it or names another")
    else:
        draft.note("depot", f"the depot is {draft.names[draft.depot]}; {marks}")


def refuse_windows(table: Table, draft: Draft, choices: Choices) -> None:
    if "window" in choices.columns:
        found = [table.columns["window"]] if "window" in table.columns else []
    else:
        found = [column for column, heading in table.spare() if _is_window(heading, table.texts(column))]
    if not found:
        _doubt_unused_times(table, draft, choices)
        return
    what = f"time windows or deadlines (in {listed(map(table.heading, found))})"
    if not choices.ignore_unsupported:
        raise InputError(
            f"not supported: {what}; --ignore-unsupported goes on regardless, "
            "and --column window=none says that they are something else",
            line=table.header.line,
        )
    draft.warnings.append(f"ignored {what}: the plan and the bound take no account of them")


def _doubt_unused_times(table: Table, draft: Draft, choices: Choices) -> None:
    """A column of minutes under a heading that we do not know may be service times, or deadlines."""
    if choices.columns.keys() & {"service", "window"}:
        return
    timed = [i for i, own in table.spare() if _names_time_unit(own)]
    timed = [column for column in timed if table.holds_amounts(column)]
    if timed and not choices.ignore_unsupported:
        draft.warnings.append(
            f"the column {listed(map(table.heading, timed))} holds times and was not used; "
            "--column service= makes it the service times, and --column window=none says it is no deadline"
        )


def _names_time_unit(heading: Heading) -> bool:
    """In brackets, or beside a word for time: "Min stock" and "Depth min" name none."""
    stated = re.search(r"[(\[]", heading.text) or {"time", "duration", "minutes", "hours"} & set(
        heading.words
    )
    return heading.unit in SECONDS and bool(stated) and not _TRAVEL_WORDS.intersection(heading.words)


def _depot_marks(table: Table, draft: Draft, choices: Choices) -> tuple[int | None, list[int], bool]:
    """The column, the places that it marks, and whether it calls them depots in so many words."""
    if "depot" in table.columns:
        if marked := _flagged(table, table.columns["depot"], draft) or _called(
            table, table.columns["depot"], _DEPOT | _LIKE_DEPOT
        ):
            return table.columns["depot"], marked, True
        cause = (
            f"the column {quoted(table.heading(table.columns['depot']))} marks no depot, as yes or 1 would"
        )
        raise InputError(cause, line=table.header.line)
    spare = [] if "depot" in choices.columns else table.spare()
    for vocabulary in (_DEPOT, _LIKE_DEPOT):
        for column, heading in spare:
            own = set(heading.words) - {
                "is",
                "a",
                "the",
                "flag",
                "y",
                "n",
                "yes",
                "no",
                "id",
                "name",
                "assigned",
            }
            marked = _flagged(table, column, draft) if own and own <= vocabulary else []
            if _KIND_WORDS.intersection(heading.words) or vocabulary is _DEPOT:
                marked = marked or _called(
                    table, column, vocabulary, whole=not _KIND_WORDS.intersection(heading.words)
                )
            if 0 < len(marked) < len(table.rows):
                return column, marked, vocabulary is _DEPOT
            if own == {"depot"} and not set(map(loosely, table.texts(column))) <= _NO:
                draft.warnings.append(
                    f"the column {quoted(heading.text)} singles out none of the places; see --depot"
                )
    return None, [], False


def _flagged(table: Table, column: int, draft: Draft) -> list[int]:
    """Yes and no, or for each site the name of the depot that serves it."""
    texts = [loosely(text) for text in table.texts(column)]
    if set(texts) <= _YES | _NO:
        return [place for place, text in enumerate(texts) if text in _YES]
    names = Names(draft.names)
    served_by = [names.find(text) for text in set(texts) - _NO]
    return sorted(found[0] for found in served_by) if all(served_by) else []


def _called(table: Table, column: int, vocabulary: set[str], whole: bool = False) -> list[int]:
    """In a column of kinds "Main depot" counts too. In any other, only the `whole` cell does."""
    texts = [" ".join(words(text[:100])) for text in table.texts(column)]
    exact = [place for place, text in enumerate(texts) if text in vocabulary]
    if exact or whole:
        return exact
    return [place for place, text in enumerate(texts) if vocabulary & _EVEN_IN_A_PHRASE & set(text.split())]


def _doubt_first_row(table: Table, draft: Draft, choices: Choices) -> None:
    if choices.depots or "depot" in choices.columns:
        return
    columns = [draft.names, *(table.texts(column) for column, _ in table.spare())]
    called = [
        (i, text) for own in columns for i, text in enumerate(own) if text.lower() in ("depot", "warehouse")
    ]
    if (
        len(called) == 1
        and called[0][0] > 0
        and not (_DEPOT | _LIKE_DEPOT).intersection(words(draft.names[0]))
    ):
        place, text = called[0]
        draft.warnings.append(
            f"the first row, {quoted(draft.names[0])}, is the depot, although line "
            f"{table.rows[place].line} says {quoted(text)}; --depot chooses"
        )


def _is_window(heading: Heading, texts: list[str]) -> bool:
    filled = [text for text in texts if loosely(text) not in (_YES | _NO | {"none", "n/a"}) - {"1"}]
    if not filled:
        return False
    if _WINDOW.search(" ".join(heading.words)):
        return True
    figures = [text for text in filled if any(map(str.isdigit, text))]
    return bool(figures) and any(_speaks_of_hours(form, figures) for form in heading.forms)


def _speaks_of_hours(heading: str, filled: list[str]) -> bool:
    """Words such as "latest" and "open" have other uses, so they count only beside words about time."""
    own = {word for word in words(heading[:200]) if symbol(word) not in SECONDS}
    rest, clocks = own - _TIMING_WORDS, all(map(_CLOCK.match, filled))
    if not rest:
        return {"max", "arrival"} <= own or (clocks and bool(own & _BOUNDING_WORDS))
    if rest & _LIMIT_WORDS:
        return rest <= _LIMIT_WORDS | _HOURS_WORDS | {"date"}
    dates = all(re.match(r"\d{4}-", text) for text in filled)  # since when a site has been open
    is_flag = set(filled) == {"1"}
    return rest <= _HOURS_WORDS and not dates and not is_flag and (own != {"available"} or clocks)
