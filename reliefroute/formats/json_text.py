"""JSON in, within limits, and out."""

import json
import re
from typing import Any

from reliefcore.errors import InputError
from reliefroute.formats.limits import MAX_JSON_DEPTH, MAX_LIST_FILE
from reliefroute.formats.source import line_at, require_file_size

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[][{}]')
_MAX_CONTAINERS = 500_000


def looks_like_json(text: str) -> bool:
    return re.match(r'\s*(\{\s*["}]|\[\s*[][{\d])', text) is not None


def parse_json(text: str) -> Any:
    require_file_size(len(text), MAX_LIST_FILE)
    _require_shallow(text)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON at column {error.colno}: {error.msg}", line=error.lineno) from None
    except ValueError:
        raise InputError("a number in the JSON has too many digits") from None


def json_text(saved: dict[str, Any], ascii_only: bool = False) -> str:
    """One object on one line. Accents stay as they are, and control codes are escaped."""
    text = json.dumps(saved, ensure_ascii=ascii_only, allow_nan=False)
    return (
        re.sub("[\x7f-\x9f\u2028-\u202e\ud800-\udfff]", lambda match: f"\\u{ord(match[0]):04x}", text) + "\n"
    )


def _require_shallow(text: str) -> None:
    depth = 0
    for seen, match in enumerate(_STRING_OR_BRACKET.finditer(text)):
        depth += (match[0] in "[{") - (match[0] in "]}")
        if depth > MAX_JSON_DEPTH:
            cause = f"the JSON is nested deeper than the limit of {MAX_JSON_DEPTH} levels"
            raise InputError(cause, line=line_at(text, match.start()))
        if seen > _MAX_CONTAINERS:
            raise InputError(f"the JSON exceeds the limit of {_MAX_CONTAINERS:,} strings and brackets")
