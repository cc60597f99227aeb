"""Benchmark formats that are known but not read, so that their refusal can name them."""

import re

from reliefcore.errors import InputError
from reliefroute.formats.source import line_at

_SOLOMON = re.compile(r"^\s*CUST(?:OMER)?\s+NO\b.*READY\s+TIME\s+DUE\s+DATE", re.IGNORECASE | re.MULTILINE)
#: "type vehicles sites depots", then "duration capacity" for each depot.
_CORDEAU = re.compile(r"\s*[26] +\d+ +\d+ +\d+ *\n(?: *\d+ +\d+ *\n)+ *1 +\S+ +\S+ +\S+ +\S+")


def refuse_known_formats(text: str) -> None:
    head = text[:5_000].replace("\t", " ")
    if match := _SOLOMON.search(head):
        raise InputError(
            "not supported: Solomon's format, which has time windows", line=line_at(text, match.end())
        )
    if _CORDEAU.match(head):
        raise InputError("not supported: Cordeau's format, which has several depots", line=1)
