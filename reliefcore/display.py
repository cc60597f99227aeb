"""Numbers and problems in words, for terminals, pages and notebooks. Users' names stay text in each."""

import math
from collections.abc import Callable, Iterable
from html import escape

from reliefcore.problem import Problem
from reliefcore.text import printable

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


def count(amount: int, noun: str) -> str:
    return f"{amount} {noun}" if amount == 1 else f"{amount} {noun}s"


def problem_in_words(problem: Problem) -> str:
    """Such as "31 sites, 5 vehicles, capacity 100"."""
    parts = [count(problem.sites, "site"), count(problem.vehicles, "vehicle")]
    if math.isfinite(problem.capacity):
        parts.append(f"capacity {number(problem.capacity)}")
    if problem.max_stops is not None:
        parts.append(f"at most {count(problem.max_stops, 'stop')} a route")
    if problem.count_return:
        parts.append("returns counted")
    if problem.instance.unit:
        parts.append(f"legs in {problem.instance.unit}")
    return ", ".join(parts)


def html_text(text: str) -> str:
    """A dollar sign gets an element of its own, or MathJax would typeset what lies between two."""
    return escape(printable(text)).replace("$", "<span>$</span>")
