"""What one budget buys on one instance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from reliefcore.result import Result, Status
from reliefcore.run import ROUND_OFF


@dataclass(frozen=True)
class Gain:
    instance: str
    sites: int
    vehicles: int
    objective: str
    #: The percentage by which a plan may cost more than the cheapest. It is infinite for no limit.
    extra: float
    least_cost: float
    #: The best plan within that budget.
    cost: float
    value: float
    bound: float | None
    #: Its part of the gain from the best of the cheapest plans to the best of all; None if those tie.
    share: float | None
    #: Whether the share rests on proven optima alone. If not, it is known to lie between the next two.
    proven: bool
    least_share: float | None
    most_share: float | None


def gains(cheapest: Result, extras: Sequence[float], results: Sequence[Result]) -> list[Gain]:
    """`results` has the best plan for each of the `extras`, of which the first is 0 and the last infinite."""
    first, last, found = results[0], results[-1], []
    for extra, result in zip(extras, results, strict=True):
        assert result.problem and result.metrics and result.value is not None and cheapest.value is not None
        least, most = _interval(first, result, last) if cheapest.status is Status.OPTIMAL else (0.0, 1.0)
        share = _share(_value(first), result.value, _value(last))
        found.append(
            Gain(
                instance=result.problem.instance.name,
                sites=result.problem.sites,
                vehicles=result.problem.vehicles,
                objective=result.objective,
                extra=extra,
                least_cost=cheapest.value,
                cost=result.metrics["cost"],
                value=result.value,
                bound=result.bound,
                share=share,
                proven=all(each.status is Status.OPTIMAL for each in (cheapest, first, result, last)),
                least_share=None if share is None else least,
                most_share=None if share is None else most,
            )
        )
    return found


def _interval(first: Result, result: Result, last: Result) -> tuple[float, float]:
    """A share rises with the values at both ends, and falls with its own."""
    least = _share(_floor(first), _value(result), _floor(last))
    most = _share(_value(first), _floor(result), _value(last))
    return least or 0.0, 1.0 if most is None else most


def _share(start: float, value: float, end: float) -> float | None:
    return min(max((start - value) / (start - end), 0.0), 1.0) if start - end > ROUND_OFF * start else None


def _value(result: Result) -> float:
    return math.inf if result.value is None else result.value


def _floor(result: Result) -> float:
    return _value(result) if result.status is Status.OPTIMAL else result.bound or 0
