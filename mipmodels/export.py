"""Writes a model as an LP or MPS file, with the names that its variables and rows have in the source."""

import tempfile
from os import PathLike
from pathlib import Path

import pyomo.environ as pyo

from mipmodels.driver.linear import translate
from mipmodels.driver.relaxation import relax
from mipmodels.formulations import formulation_of, load
from mipmodels.formulations.deliveries import add_load_flow, add_stops_flow
from mipmodels.formulations.protocol import Model, Separator
from reliefcore.errors import InputError
from reliefcore.formats.atomic import require_writable, write_atomically
from reliefcore.run import Run

_OPTIONS = {
    ".lp": {},
    ".mps": {"skip_objective_sense": True},  # PuLP does not know that section
}
#: The time for finding cuts. They only make the file quicker to solve.
_CUT_SECONDS = 10


def export(model: Model, path: str | PathLike[str]) -> None:
    """Write a model from `build_model`, changed or not. The ending, .lp or .mps, chooses the format."""
    require_destination(path)
    if separate := load(formulation_of(model)).separate:
        model = _self_contained(model, separate)
    ending = Path(path).suffix.lower()
    options = {"symbolic_solver_labels": True} | _OPTIONS[ending]
    with tempfile.TemporaryDirectory() as folder:  # Pyomo writes only to a file, and not atomically
        draft = Path(folder, f"model{ending}")
        # Without the markers, PuLP reads an MPS file's binaries as continuous.
        model.write(str(draft), io_options=options, int_marker=ending == ".mps")
        write_atomically(path, draft.read_bytes())


def require_destination(path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() not in _OPTIONS:
        raise InputError(f"a model's file must end in {' or '.join(_OPTIONS)}", path)
    require_writable(path)


def _self_contained(original: Model, separate: Separator) -> Model:
    """A file cannot ask for more rows. It gets the cuts that the relaxation needs, and flows for the rest."""
    model = original.clone()
    model.found_cut = pyo.ConstraintList()
    for cut in relax(translate(model), Run(model.problem, _CUT_SECONDS), separate).cuts:
        model.found_cut.add(pyo.quicksum(model.x[arc] for arc in cut.arcs) <= cut.upper)
    add_stops_flow(model)
    if model.problem.capacitated:
        add_load_flow(model)
    return model
