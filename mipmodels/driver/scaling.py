"""Brings a model's numbers into the range that solvers' tolerances are made for.

Tolerances are absolute: 1e-6 swallows a leg of 0.001 hours, and lies below the round-off of 1e9 seconds.
Every factor here is a power of two, so scaling loses nothing. Numbers of ordinary size are left alone, since
a solver prunes more where it can see that they are whole.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from mipmodels.driver.linear import LinearModel
from reliefcore.arrays import Floats

_VARIABLES = (1.0, 2.0**14)
_ROWS = (1.0, 2.0**14)
_OBJECTIVE = (2.0**10, 2.0**20)
#: A term is negligible below this share of the largest in its row.
_NEGLIGIBLE = 2e-9


def scaled(model: LinearModel, typical_value: float) -> tuple[LinearModel, float]:
    """The scaled model, and what one unit of its objective is worth. Integers and x keep their meaning."""
    reach = reaches(model)
    units = np.where(model.integer, 1.0, _excess(reach, *_VARIABLES))
    units[: model.choices] = 1
    largest_terms = abs(model.matrix @ sparse.diags_array(reach)).max(axis=1).toarray().ravel()
    row_units = _excess(largest_terms, *_ROWS)
    if not 0 < typical_value < math.inf:
        typical_value = largest_objective_term(model)
    worth = float(_excess(np.array(typical_value), *_OBJECTIVE))
    return replace(
        model,
        cost=model.cost * units / worth,
        offset=model.offset / worth,
        lower=model.lower / units,
        upper=model.upper / units,
        matrix=sparse.csr_array(sparse.diags_array(1 / row_units) @ model.matrix @ sparse.diags_array(units)),
        row_lower=model.row_lower / row_units,
        row_upper=model.row_upper / row_units,
    ), worth


def without_specks(model: LinearModel) -> LinearModel:
    """A relaxation: each negligible term is dropped, and its row gets the room that the term could take.

    Such terms are what a difference leaves of a margin for round-off. Once scaled, they are about as large as
    the solver's tolerances, and its presolve has then cut off optimal plans.
    """
    entries = model.matrix.tocoo()
    sizes, largest = abs(entries.data) * reaches(model)[entries.col], np.zeros(len(model.row_lower))
    np.maximum.at(largest, entries.row, sizes)
    bounded = np.isfinite(model.upper - model.lower)[entries.col]
    specks = bounded & (sizes < _NEGLIGIBLE * largest[entries.row])
    if not specks.any():
        return model
    ends = entries.data[specks] * np.array([model.lower, model.upper])[:, entries.col[specks]]
    least, most = (np.bincount(entries.row[specks], end, len(largest)) for end in np.sort(ends, axis=0))
    kept = (entries.data[~specks], (entries.row[~specks], entries.col[~specks]))
    return replace(
        model,
        matrix=sparse.csr_array(kept, entries.shape),
        row_lower=model.row_lower - most,
        row_upper=model.row_upper - least,
    )


def reaches(model: LinearModel) -> Floats:
    """How large each variable can be. One without bounds counts as 1."""
    reach = np.maximum(abs(model.lower), abs(model.upper))
    return np.where(np.isfinite(reach), reach, 1.0)


def largest_objective_term(model: LinearModel) -> float:
    return float((abs(model.cost) * reaches(model)).max())


def _excess(sizes: Floats, least: float, most: float) -> Floats:
    """The power of two to divide each size by, to bring it between `least` and `most`."""
    sizes = np.where(sizes > 0, sizes, least)
    too_small = np.minimum(np.floor(np.log2(sizes / least)), 0)
    too_large = np.maximum(np.ceil(np.log2(sizes / most)), 0)
    return np.exp2(too_small + too_large)
