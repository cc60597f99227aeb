"""Matching names that were typed twice."""

import re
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


def words(text: str) -> list[str]:
    """The words of a heading, loosely spelt: "service" and "time" for "ServiceTime"."""
    return re.findall(r"[^\W_]+", loosely(re.sub("(?<=[a-z])(?=[A-Z][a-z]|O?ID)", " ", text)))


class Names:
    """Finds a name as it is spelt, and failing that, without regard to case, accents and padding."""

    def __init__(self, names: Sequence[str]) -> None:
        self._exact: dict[str, list[int]] = defaultdict(list)
        self._loose: dict[str, list[int]] = defaultdict(list)
        for position, name in enumerate(names):
            self._exact[tidy(name)].append(position)
            self._loose[bare(name)].append(position)

    def find(self, name: str) -> list[int]:
        return self._exact.get(tidy(name)) or self._loose.get(bare(name), [])


def bare(name: str) -> str:
    """A spreadsheet turns the id 007 into 7, and pandas turns 7 into 7.0."""
    number = re.fullmatch(r"0*([0-9]{1,20})(?:\.0)?", name[:100].strip())
    return number[1] if number else loosely(name)
