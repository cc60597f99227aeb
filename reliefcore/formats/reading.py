"""`read`: from a path to an Instance."""

from pathlib import Path

from reliefcore.distances import ROUNDINGS
from reliefcore.formats.limits import MAX_MATRIX_FILE
from reliefcore.formats.source import FilePath, decode, naming, read_bytes
from reliefcore.formats.tsplib.instances import parse_tsplib
from reliefcore.instance import Instance
from reliefcore.validation import one_of


def read(
    path: FilePath, rounding: str = "file", *, ignore_unsupported: bool = False, encoding: str | None = None
) -> Instance:
    """Read a TSPLIB or VRPLIB file."""
    one_of("rounding", rounding, ("file", *ROUNDINGS))
    with naming(path):
        text = decode(read_bytes(path, MAX_MATRIX_FILE), encoding)
        draft, times = parse_tsplib(text.content, Path(path).stem, rounding, ignore_unsupported)
        return draft.finish(times)
