"""Which places of a table are its depots."""

from reliefcore.errors import InputError
from reliefroute.formats.choices import Choices
from reliefroute.formats.draft import Draft
from reliefroute.formats.names import Names, loosely, words
from reliefroute.formats.source import listed, quoted
from reliefroute.formats.tables.columns import Table
from reliefroute.formats.tables.flags import NO, YES

_DEPOT = {"depot", "depots", "depo", "deposito"}
#: These may be the depot, or a kind of site.
_LIKE_DEPOT = {
    *("warehouse", "hub", "base", "origin", "start", "source", "dc", "distribution centre"),
    *("distribution center", "lager", "entrepot", "almacen", "bodega", "armazem", "magazzino"),
}
_EVEN_IN_A_PHRASE = _DEPOT | {"warehouse", "hub"}
_FLAG_WORDS = {"is", "a", "the", "flag", "y", "n", "yes", "no", "id", "name", "assigned"}
_KIND_WORDS = {"type", "kind", "role", "category", "class", "function", "folder", "typ", "art", "tipo", "tur"}


def choose_depots(table: Table, draft: Draft, choices: Choices) -> None:
    """Those that the user names, else those that a column marks, else the first row."""
    column, marked, sure = _depot_marks(table, draft, choices)
    draft.choose_depots(choices.depots)
    if column is None:
        _doubt_first_row(table, draft, choices)
        return
    table.columns["depot"] = column
    marks = f"the column {quoted(table.heading(column))} marks {listed(draft.names[i] for i in marked)}"
    if not choices.depots:
        draft.depots = marked if sure and not choices.ignore_unsupported else marked[:1]
    names = [draft.names[depot] for depot in draft.depots]
    are = "is the depot" if len(names) == 1 else "are the depots"
    if len(marked) > 1 and len(names) > 1 and _assigns_sites(table, column, draft):
        tied = f"sites that are tied to a depot (in {quoted(table.heading(column))})"
        if not choices.depots:
            advice = "name each depot with --depot, and any of them may serve any site"
            raise InputError(f"not supported: {tied}; {advice}", line=table.header.line)
        draft.warnings.append(f"ignored {tied}: any depot may serve any site")
    if set(marked) != set(draft.depots) and (sure or not choices.depots):
        more = "; --depot may be repeated" * (not sure)
        draft.warnings.append(
            f"{marks}, but only {listed(names)} {are}; every other place is visited as a site{more}"
        )
    elif not sure and not choices.depots and draft.depot > 0:
        draft.warnings.append(f"{marks}, which was taken for the depot; --depot confirms it or names another")
    else:
        draft.note("depot", f"the depot{' is' if len(names) == 1 else 's are'} {', '.join(names)}; {marks}")
    if not choices.depots and _KIND_WORDS.intersection(table.header.headings[column].words):
        _doubt_kinds(table, column, marked, draft)


def _doubt_kinds(table: Table, column: int, marked: list[int], draft: Draft) -> None:
    """Beside a plain "depot", a "forward depot" may be a depot too, or a place to be supplied."""
    if like := [place for place in _called(table, column, _DEPOT, exactly=False) if place not in marked]:
        draft.warnings.append(
            f"{listed(draft.names[i] for i in like)} is marked {quoted(table.texts(column)[like[0]])}, "
            "and is visited as a site; --depot may be repeated"
        )


def _assigns_sites(table: Table, column: int, draft: Draft) -> bool:
    """Whether a site's cell holds the name of a depot."""
    names, texts = Names([draft.names[depot] for depot in draft.depots]), table.texts(column)
    sites = (place for place in range(len(texts)) if place not in draft.depots)
    return any(loosely(texts[site]) not in YES | NO and names.find(texts[site]) for site in sites)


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
            own = set(heading.words) - _FLAG_WORDS
            marked = _flagged(table, column, draft) if own and own <= vocabulary else []
            if _KIND_WORDS.intersection(heading.words) or vocabulary is _DEPOT:
                marked = marked or _called(
                    table, column, vocabulary, whole=not _KIND_WORDS.intersection(heading.words)
                )
            if 0 < len(marked) < len(table.rows):
                return column, marked, vocabulary is _DEPOT
            if own == {"depot"} and not set(map(loosely, table.texts(column))) <= NO:
                draft.warnings.append(
                    f"the column {quoted(heading.text)} singles out none of the places; see --depot"
                )
    return None, [], False


def _flagged(table: Table, column: int, draft: Draft) -> list[int]:
    """Yes and no, or for each site the name of the depot that serves it."""
    texts = [loosely(text) for text in table.texts(column)]
    if set(texts) <= YES | NO:
        return [place for place, text in enumerate(texts) if text in YES]
    names = Names(draft.names)
    served_by = [names.find(text) for text in set(texts) - NO]
    return sorted({found[0] for found in served_by}) if all(served_by) else []


def _called(
    table: Table, column: int, vocabulary: set[str], whole: bool = False, exactly: bool = True
) -> list[int]:
    """In a column of kinds "Main depot" counts too. In any other, only the `whole` cell does."""
    texts = [" ".join(words(text[:100])) for text in table.texts(column)]
    exact = [place for place, text in enumerate(texts) if exactly and text in vocabulary]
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
