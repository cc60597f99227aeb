"""The ladder of Pyomo formulations. To add one, write its file and give it a line in FORMULATIONS.

Each file defines `FORMULATION` (see protocol.py). Pyomo is imported only when one is loaded.
"""

import math
from importlib import import_module

from mipmodels.formulations.protocol import Formulation, FormulationLike, Model, Origin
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


def is_own(formulation: FormulationLike) -> bool:
    """Whether this is a user's formulation or model, and not a name or a mistake for one."""
    return isinstance(formulation, Formulation) or callable(formulation) or hasattr(formulation, "component")


def load_for(problem: Problem, formulation: str | Formulation) -> Formulation:
    """The formulation, once it is known to take this problem. Nothing large has been allocated yet."""
    require_problem(problem)
    if isinstance(formulation, Formulation):
        name = formulation.name or getattr(formulation.build, "__name__", "the formulation")
    else:
        name, formulation = formulation, load(formulation)
    if not formulation.takes_rules:
        problem.require_no_rules(name)
    if purpose := formulation.refusal(problem):
        others = "bard-tight" if problem.rules else "flow"
        raise InputError(
            f"{name} cannot take this problem: it is for {purpose}; use {others}, routes or auto"
        )
    if (variables := formulation.variables(problem)) > formulation.most_variables:
        raise InputError(
            f"{name} would need about {variables:,} variables for {problem.sites:,} sites, past its limit of "
            f"{formulation.most_variables:,}; use auto, routes or search"
        )
    return formulation


def require_problem(problem: Problem) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be a Problem, such as Problem(instance); got {problem!r:.80}")


def build_model(problem: Problem, formulation: FormulationLike = "bard") -> Model:
    """A plain Pyomo model to read, change, export or pass to `solve_model`.

    It admits every plan of the problem. No known plan has narrowed it, so it stays right whatever is added.
    `formulation` is a name, or your own: a function from a problem to a model, or a `Formulation`.
    """
    from mipmodels.formulations.own import adopt

    return adopt(problem, formulation, write_model(problem, formulation))


def write_model(problem: Problem, formulation: FormulationLike) -> Model:
    """Whatever the formulation gives for the problem, unchecked. An InputError is its refusal."""
    from mipmodels.formulations.own import is_model

    require_problem(problem)
    if is_model(formulation):
        return formulation
    if callable(formulation):
        return formulation(problem)
    chosen = load_for(problem, formulation)
    model = chosen.build(problem, math.inf)
    if isinstance(formulation, str):
        rows = tuple(model.component_map(active=True))
        model.as_built = Origin(formulation, chosen.separate, formulation, model.objective.expr, rows)
    return model


def as_model(formulation: FormulationLike, problem: Problem | None) -> Model:
    """For the calls that take a model, which knows its problem, or else a formulation and a problem."""
    problem = getattr(formulation, "problem", None) if problem is None else problem
    if problem is None:
        raise InputError(
            "model must be one that build_model returned, changed or not; with a model or a formulation of "
            f"your own, pass problem= too; got {formulation!r:.80}"
        )
    return build_model(problem, formulation)
