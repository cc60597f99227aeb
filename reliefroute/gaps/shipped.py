"""The optima that this project has proven on public benchmarks, so that a gap need not wait for a new proof.

Only the measuring of gaps reads them: no solver can, as the layers in pyproject.toml keep this room above
`solving`. `python -m benchmarks.proven` writes the table from docs/proven.csv.
"""

import csv
import json
from dataclasses import replace
from functools import cache
from pathlib import Path

from reliefcore.arrays import RoutesLike
from reliefcore.identity import digest, terms_of
from reliefcore.problem import Problem
from reliefcore.result import Result, Status
from reliefcore.run import PROOF_TOLERANCE
from reliefroute.solving.merging import best_of
from reliefroute.version import __version__

TABLE = Path(__file__).with_name("shipped.csv")

#: The `method` of a result that comes from the table.
SHIPPED = "shipped"
SHIPPED_WORDS = f"from the table of proven values in reliefroute {__version__}, and was not proven again"


def key_of(problem: Problem) -> str:
    """A digest of the instance's numbers and the terms, less those that can forbid no plan."""
    terms = terms_of(problem)
    if not problem.rules:
        terms["vehicles"] = problem.fleet
        terms["capacity"] = terms["capacity"] if problem.capacitated else None
        terms["max_stops"] = terms["max_stops"] if problem.stop_limit < problem.sites else None
        terms["count_return"] = problem.count_return and problem.objective != "cost"
    return digest(problem.instance, terms)


def shipped_optimum(problem: Problem, plan: RoutesLike) -> Result | None:
    """The table's optimum and its plan, checked again. None if it has none, or if this plan disproves it."""
    if (row := _rows().get(key_of(problem))) is None:
        return None
    # On fractional data a proof leaves this much open, and the table has 12 digits.
    bound = float(row["optimum"]) * (1 if problem.integral else 1 - PROOF_TOLERANCE + 1e-10)
    result = best_of(problem, [json.loads(row["routes"]), plan], bound)
    return replace(result, method=SHIPPED) if result.status is Status.OPTIMAL else None


@cache
def _rows() -> dict[str, dict[str, str]]:
    with TABLE.open(encoding="utf-8", newline="") as file:
        return {row["key"]: row for row in csv.DictReader(file)}
