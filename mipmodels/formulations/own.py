"""A model that a user wrote or changed: what the driver needs of it, and how to tell what was changed."""

from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.block import BlockData
from pyomo.core.expr import identify_variables
from pyomo.core.expr.compare import compare_expressions

from mipmodels.formulations.protocol import Formulation, FormulationLike, Model, Origin
from reliefcore.errors import InputError
from reliefcore.problem import Problem


def is_model(thing: Any) -> bool:
    return isinstance(thing, BlockData)


def name_of(formulation: FormulationLike) -> str:
    if isinstance(formulation, str):
        return formulation
    if is_model(formulation):
        name = getattr(formulation, "name", "unknown")  # Pyomo's word for a model without one
        return "model" if name == "unknown" else name.strip("'")
    if isinstance(formulation, Formulation):
        return formulation.name or name_of(formulation.build)
    return getattr(formulation, "__name__", "formulation")


def adopt(problem: Problem, formulation: FormulationLike, model: Model) -> Model:
    """Refuse a model that the driver could misread, and note its problem and its origin on it."""
    name = name_of(formulation)
    if not is_model(model) or not model.is_constructed():
        raise InputError(f"{name} must give a Pyomo ConcreteModel; got {model!r:.80}")
    _require_arcs(problem, name, model)
    if not hasattr(model, "problem"):
        model.problem = problem
    if not _are_alike(model.problem, problem):
        raise InputError(f"{name} is a model of another problem; build it again for this one")
    origin = getattr(model, "as_built", Origin(name))
    if model is not formulation:
        separate = getattr(formulation, "separate", None) or origin.separate
        own = origin.base is None or not has_its_objective(model)
        origin = Origin(name, separate) if own else replace(origin, name=name, separate=separate)
    model.as_built = origin
    return model


def _require_arcs(problem: Problem, name: str, model: Model) -> None:
    x, last = model.component("x"), problem.instance.places - 1
    if not isinstance(x, pyo.Var):
        raise InputError(f"{name} needs a Var named x, where x[i, j] is 1 if a vehicle drives from i to j")
    for arc in x:
        is_pair = isinstance(arc, tuple) and len(arc) == 2
        if not is_pair or not all(isinstance(place, Integral) and 0 <= int(place) <= last for place in arc):
            raise InputError(
                f"{name} has the variable {x[arc].name}, but x needs two indices, each from 0 to {last}; "
                "give arcs with a further index another name, and add rows that sum them to x[i, j]"
            )


def _are_alike(one: Any, other: Problem) -> bool:
    """A clone of a model holds a copy of its problem."""

    def terms(p: Problem) -> list[Any]:
        places = ("times", "demands", "weights", "service", "earliest", "latest", "depots")
        fleet = [p.vehicles, p.kinds, p.count_return, p.open_routes, p.max_cost]
        return [p.objective, *fleet, *(getattr(p.instance, name) for name in places)]

    return one is other or (isinstance(one, Problem) and all(map(np.array_equal, terms(one), terms(other))))


def _objective(model: Model) -> Any:
    """The one objective to minimise, if that is what the model has."""
    active = list(model.component_data_objects(pyo.Objective, active=True))
    return active[0] if len(active) == 1 and active[0].is_minimizing() else None


def has_its_objective(model: Model) -> bool:
    """Whether a model that began as one of the package's still minimises what it did then."""
    objective = _objective(model)
    return objective is not None and compare_expressions(objective.expr, model.as_built.objective)


def require_objective(model: Model) -> None:
    """A bound on another objective would say nothing about the problem's."""
    origin, wanted = model.as_built, model.problem.objective
    if origin.base is not None and not has_its_objective(model):
        raise InputError(
            f"the model's objective is no longer the problem's {wanted}, so its bounds would mean nothing; "
            "change only rows and variables, or export the model and solve it yourself"
        )
    if _objective(model) is None:
        raise InputError(f"{origin.name} needs exactly one active objective, which minimises {wanted}")


def user_reads_arrivals(model: Model) -> bool:
    """Whether a row that the model did not come with holds an arrival `a`, or an arrival is fixed."""
    arrivals = model.component("a")
    added = (
        row
        for row in model.component_data_objects(pyo.Constraint, active=True)
        if row.parent_component().name not in model.as_built.rows
    )
    used = (variable for row in added for variable in identify_variables(row.expr))
    return any(a.fixed for a in arrivals.values()) or any(v.parent_component() is arrivals for v in used)
