"""The ladder of Pyomo formulations. To add one, write its file and give it a line in FORMULATIONS.

Each file defines `FORMULATION` (see protocol.py). Pyomo is imported only when one is loaded.
"""

import math
from importlib import import_module

from mipmodels.formulations.protocol import Formulation, Model
from reliefcore.errors import InputError
from reliefcore.problem import Problem
from reliefcore.validation import one_of

#: Each method's name, and its file in this package.
FORMULATIONS = {
    "bard": "bard",
    "bard-tight": "bard_tight",
    "flow": "flow",
    "layered": "layered",
    "cuts": "cuts",
}


def load(name: str) -> Formulation:
    return import_module(f"{__name__}.{FORMULATIONS[one_of('formulation', name, FORMULATIONS)]}").FORMULATION


def load_for(problem: Problem, name: str) -> Formulation:
    """The formulation, once it is known to take this problem. Nothing large has been allocated yet."""
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be a Problem, such as Problem(instance); got {problem!r:.80}")
    formulation = load(name)
    problem.require_no_rules(name)
    if purpose := formulation.refusal(problem):
        raise InputError(f"{name} cannot take this problem: it is for {purpose}; use flow, routes or auto")
    if (variables := formulation.variables(problem)) > formulation.most_variables:
        raise InputError(
            f"{name} would need about {variables:,} variables for {problem.sites:,} sites, past its limit of "
            f"{formulation.most_variables:,}; use auto, routes or search"
        )
    return formulation


def build_model(problem: Problem, formulation: str = "bard") -> Model:
    """A plain Pyomo model to read, change, export or pass to `solve_model`.

    It admits every plan of the problem. No known plan has narrowed it, so it stays right whatever is added.
    """
    model = load_for(problem, formulation).build(problem, math.inf)
    # In a tuple, so that Pyomo keeps it as plain data. `solve_model` looks here for what was changed.
    model.as_built = (formulation, model.objective.expr)
    return model


def formulation_of(model: Model) -> str:
    """The name of the formulation that `build_model` made this model from."""
    if not hasattr(model, "as_built"):
        raise InputError(f"model must be one that build_model returned, changed or not; got {model!r:.80}")
    return model.as_built[0]
