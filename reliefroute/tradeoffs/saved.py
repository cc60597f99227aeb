"""Opening a saved frontier for the problem that it was traced on."""

import math
from dataclasses import replace

from reliefcore.errors import InputError
from reliefcore.identity import digest, terms_of
from reliefcore.problem import Problem
from reliefcore.result import Result
from reliefroute.formats.json_text import parse_json
from reliefroute.formats.limits import MAX_LIST_FILE
from reliefroute.formats.source import FilePath, decode, naming, read_bytes
from reliefroute.solving.merging import best_of, proven_bound
from reliefroute.tradeoffs.frontier import Frontier


def read_frontier(path: FilePath, problem: Problem) -> Frontier:
    """The objective is the file's. Its plans are checked again, but its proofs are taken on trust."""
    with naming(path):
        saved = parse_json(decode(read_bytes(path, MAX_LIST_FILE)).content)
        if (
            not isinstance(saved, dict)
            or saved.get("objective") not in ("minsum", "minmax")
            or "settled" not in saved
        ):
            raise InputError("is not a frontier, such as frontier --out saves")
        problem = replace(problem, objective=saved["objective"])
        if saved.get("digest") != digest(problem.instance, terms_of(problem)):
            raise InputError(
                "was saved for another problem; pass the file and the options that it was made with"
            )
        try:
            front = Frontier.from_dict(saved, problem)
            return replace(
                front,
                results=_checked(front),
                seconds=float(front.seconds),
                warnings=[*map(str, front.warnings)],
            )
        except InputError:
            raise
        except (AttributeError, LookupError, TypeError, ValueError) as fault:
            raise InputError(f"is damaged: {fault}") from None


def _checked(front: Frontier) -> list[Result]:
    checked, last = [], (-math.inf, math.inf)
    if not all(isinstance(flag, bool) for flag in front.settled):
        raise InputError('"settled" must hold true and false')
    for number, result in enumerate(front.results, 1):
        assert result.problem is not None and result.metrics is not None
        again = best_of(result.problem, [result], proven_bound(result))
        pair = (result.metrics["cost"], result.metrics[front.objective])
        if not again.metrics or not all(
            map(math.isclose, pair, (again.metrics["cost"], again.metrics[front.objective]))
        ):
            raise InputError(f"plan {number} is not feasible, or is not worth what the file says")
        if not (pair[0] > last[0] and pair[1] < last[1]):
            raise InputError(f"plan {number} must cost more and wait less than the one before it")
        checked.append(replace(again, method=str(result.method), seconds=float(result.seconds)))
        last = pair
    return checked
