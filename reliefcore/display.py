"""Numbers and problems in words, for terminals, pages and notebooks. Users' names stay text in each."""

import math
from collections.abc import Callable, Iterable
from html import escape

from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefcore.text import printable

SECONDS = {"s": 1, "min": 60, "h": 3600, "days": 86400}

MEASURES = {
    "cost": "total travel",
    "minsum": "sum of arrivals",
    "minmax": "latest arrival",
    "upper_semideviation": "upper semideviation",
    "gini": "Gini index",
}


def number(value: float | None, digits: int = 6) -> str:
    """Whole numbers in full; others to `digits` significant digits, but to no fewer than two decimals."""
    if value is None:
        return "-"
    if not math.isfinite(value) or 0 < abs(value) < 1e-6:
        return f"{value:.{digits}g}"
    if value == round(value):
        return str(round(value))
    decimals = max(2, digits - 1 - math.floor(math.log10(abs(value))))
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".")


def column_format(values: Iterable[float]) -> Callable[[float], str]:
    """One number of decimals for a whole column, so that its points line up."""
    values = list(values)
    if all(value == round(value) for value in values):
        return number
    decimals = max(1, 3 - math.floor(math.log10(max(map(abs, values)))))
    return lambda value: f"{value:.{decimals}f}"


def percent(share: float | None) -> str:
    """A gap that is not zero never prints as zero."""
    if share is None:
        return "-"
    return "<0.01%" if 0 < share < 0.00005 else f"{share:.2%}"


def rounded(value: float, digits: int = 4) -> str:
    """About `digits` significant digits, with commas between the thousands: "21,400" and "12.35"."""
    if value == 0 or not math.isfinite(value) or abs(value) < 1e-4:
        return f"{value:.{digits}g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    return f"{value:,.{decimals}f}".rstrip("0").rstrip(".") if decimals else f"{value:,.0f}"


def duration(seconds: float, fine: bool = False) -> str:
    """Such as "2 h 05 min". Seconds show only below three minutes, or if `fine`."""
    if 0 < seconds < 1:
        return f"{rounded(seconds, 2)} s"
    minutes, rest = divmod(nearest(seconds), 60) if fine or seconds < 180 else (nearest(seconds / 60), 0)
    hours, minutes = divmod(minutes, 60)
    if not hours and not minutes:
        return f"{rest} s" if rest else "0 min"
    whole = f"{hours:,} h {minutes:02} min" if hours else f"{minutes} min"
    return f"{whole} {rest:02} s" if rest or fine else whole


def share(part: float) -> str:
    """Such as "4%" or "0.35%". What is not zero never prints as zero, nor as all unless it is."""
    if 0 < part < 0.00005:
        return "under 0.01%"
    return "over 99%" if 0.995 <= part < 1 - 1e-12 else f"{rounded(round(100 * part, 2), 2)}%"


def nearest(value: float) -> int:
    """Halves go up."""
    return math.floor(value + 0.5)


def unit_seconds(instance: Instance) -> int | None:
    """The seconds in one unit of the legs, if they are times. A clock without a unit counts minutes."""
    return SECONDS.get(instance.unit or ("" if instance.start_time is None else "min"))


def span(instance: Instance, value: float, fine: bool = False) -> str:
    """An amount of the legs' unit: "2 h 05 min", "130.5 km" or "784"."""
    if (seconds := unit_seconds(instance)) is not None:
        return duration(value * seconds, fine)
    return f"{rounded(value, 5 if fine else 4)} {instance.unit}" if instance.unit else number(value)


def count(amount: int, noun: str) -> str:
    return f"{amount} {noun}" if amount == 1 else f"{amount} {noun}s"


def problem_in_words(problem: Problem) -> str:
    """Such as "31 sites, 5 vehicles, capacity 100"."""
    instance = problem.instance
    parts = [count(problem.sites, "site"), count(problem.vehicles, "vehicle")]
    if problem.has_types:
        parts[-1] += f" of {count(len(problem.kinds), 'type')}"
    if len(instance.depots) > 1:
        parts.append(count(len(instance.depots), "depot"))
    # A limit of the problem's is left out if it does not bind every type of vehicle.
    if math.isfinite(problem.capacity) and all(kind.capacity <= problem.capacity for kind in problem.kinds):
        parts.append(f"capacity {rounded(problem.capacity, 6)}")
    if problem.max_stops is not None and problem.stop_limit <= problem.max_stops:
        parts.append(f"at most {count(problem.max_stops, 'stop')} a route")
    if problem.count_return:
        parts.append("returns counted")
    if max(kind.max_duration for kind in problem.kinds) <= problem.max_duration < math.inf:
        parts.append(f"routes of at most {span(instance, problem.max_duration)}")
    parts += [rule for rule in ("open routes", "time windows", "missing legs") if rule in problem.rules]
    if instance.roads is not None and instance.roads.closures:
        parts.append(count(len(instance.roads.closures), "closed road"))
    if math.isfinite(problem.max_cost):
        limit = number(problem.max_cost) if problem.priced else span(instance, problem.max_cost)
        parts.append(f"{'cost' if problem.priced else 'travel'} at most {limit}")
    if instance.unit:
        parts.append(f"legs in {instance.unit}")
    return ", ".join(parts)


def is_obstacle(warning: str) -> bool:
    """Whether a result's warning says why it has no plan."""
    return warning.startswith("no plan exists:")


def html_text(text: str) -> str:
    """A dollar sign gets an element of its own, or MathJax would typeset what lies between two."""
    return escape(printable(text)).replace("$", "<span>$</span>")
