"""Saving a Pyomo model as an LP or MPS file."""

from os import PathLike
from pathlib import Path

from mipmodels.export import ENDINGS, model_file
from mipmodels.formulations.protocol import Model
from reliefcore.errors import InputError
from reliefroute.formats.atomic import require_writable, write_atomically


def export(model: Model, path: str | PathLike[str]) -> None:
    """Write a model from `build_model`, changed or not. The ending, .lp or .mps, chooses the format."""
    require_destination(path)
    write_atomically(path, model_file(model, Path(path).suffix.lower()))


def require_destination(path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() not in ENDINGS:
        raise InputError(f"a model's file must end in {' or '.join(ENDINGS)}", path)
    require_writable(path)
