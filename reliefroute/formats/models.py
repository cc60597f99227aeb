"""Saving a Pyomo model as an LP or MPS file."""

from os import PathLike
from pathlib import Path

from mipmodels.export import ENDINGS, model_file
from mipmodels.formulations import as_model
from mipmodels.formulations.protocol import FormulationLike
from reliefcore.errors import InputError
from reliefcore.problem import Problem
from reliefroute.formats.atomic import require_writable, write_atomically


def export(model: FormulationLike, path: str | PathLike[str], problem: Problem | None = None) -> None:
    """Write a model from `build_model`, changed or not. The ending, .lp or .mps, chooses the format.

    With `problem`, the model may also be a formulation, or one that you wrote from nothing.
    """
    require_destination(path)
    write_atomically(path, model_file(as_model(model, problem), Path(path).suffix.lower()))


def require_destination(path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() not in ENDINGS:
        raise InputError(f"a model's file must end in {' or '.join(ENDINGS)}", path)
    require_writable(path)
