"""Matching names that were typed twice."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence


def tidy(name: str) -> str:
    """Single spaces and composed accents, which change nothing that a reader sees."""
    return unicodedata.normalize("NFC", " ".join(name.replace("\u200b", "").split()))


def loosely(name: str) -> str:
    """What is left of a name without case and accents."""
    letters = unicodedata.normalize("NFKD", tidy(name).casefold().replace("ı", "i").replace("’", "'"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


class Names:
    """Finds a name as it is spelt, and failing that, without regard to case and accents."""

    def __init__(self, names: Sequence[str]) -> None:
        self._exact: dict[str, list[int]] = defaultdict(list)
        self._loose: dict[str, list[int]] = defaultdict(list)
        for position, name in enumerate(names):
            self._exact[tidy(name)].append(position)
            self._loose[loosely(name)].append(position)

    def find(self, name: str) -> list[int]:
        return self._exact.get(tidy(name)) or self._loose.get(loosely(name), [])
