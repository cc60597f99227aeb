"""A model as the text of an LP or MPS file, with the names that its variables and rows have in the source."""

import tempfile
from pathlib import Path

import pyomo.environ as pyo

from mipmodels.driver.linear import translate
from mipmodels.driver.relaxation import relax
from mipmodels.formulations import load
from mipmodels.formulations.arrivals import no_idling_rows
from mipmodels.formulations.deliveries import add_load_flow, add_stops_flow
from mipmodels.formulations.own import user_reads_arrivals
from mipmodels.formulations.protocol import Model, Separator
from reliefcore.errors import InputError
from reliefcore.run import Run

_OPTIONS = {
    ".lp": {},
    ".mps": {"skip_objective_sense": True},  # PuLP does not know that section
}
ENDINGS = tuple(_OPTIONS)
#: The time for finding cuts. They only make the file quicker to solve.
_CUT_SECONDS = 10


def model_file(model: Model, ending: str) -> bytes:
    """The content of a file with one of the ENDINGS, for a model from `build_model`, changed or not."""
    if separate := model.as_built.separate:
        model = _self_contained(model, separate)
    if hasattr(model, "arrivals_may_lag") and user_reads_arrivals(model):
        model = model.clone()
        model.exact_arrivals = no_idling_rows(model)
    options = {"symbolic_solver_labels": True} | _OPTIONS[ending]
    with tempfile.TemporaryDirectory() as folder:  # Pyomo writes only to a file
        draft = Path(folder, f"model{ending}")
        # Without the markers, PuLP reads an MPS file's binaries as continuous.
        model.write(str(draft), io_options=options, int_marker=ending == ".mps")
        return draft.read_bytes()


def _self_contained(original: Model, separate: Separator) -> Model:
    """A file cannot ask for more rows. It gets the cuts that the relaxation needs, and flows for the rest."""
    if original.as_built.base != "cuts" or separate is not load("cuts").separate:
        raise InputError(
            f"{original.as_built.name} adds rows as they are needed, which a file cannot do; list them all"
        )
    model = original.clone()
    model.found_cut = pyo.ConstraintList()
    for cut in relax(translate(model), Run(model.problem, _CUT_SECONDS), separate).cuts:
        model.found_cut.add(pyo.quicksum(model.x[arc] for arc in cut.arcs) <= cut.upper)
    add_stops_flow(model)
    if model.problem.capacitated:
        add_load_flow(model)
    return model
