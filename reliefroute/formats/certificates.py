"""Saving a certificate. The checker reads it with code of its own."""

import gzip
import json
from os import PathLike
from pathlib import Path
from typing import Any

from reliefcore.errors import InputError
from reliefroute.formats.atomic import require_writable, write_atomically


def require_certificate_name(path: str | PathLike[str]) -> None:
    if not Path(path).name.lower().endswith((".json", ".json.gz")):
        raise InputError("a certificate is saved as .json or .json.gz", path)
    require_writable(path)


def save_certificate(certificate: dict[str, Any], path: str | PathLike[str]) -> None:
    """The claim comes first in the text, and each step starts a line."""
    text = json.dumps(certificate, separators=(",", ":"), allow_nan=False)
    for start in ('"problem":', '"proof":', '{"step":'):
        text = text.replace(start, f"\n{start}")
    data = f"{text}\n".encode()
    write_atomically(path, gzip.compress(data, mtime=0) if Path(path).suffix.lower() == ".gz" else data)
