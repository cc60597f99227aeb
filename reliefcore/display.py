"""Results in words, for terminals, pages and notebooks. Users' names stay text in all of them."""

import math
from collections.abc import Callable, Iterable
from html import escape

from reliefcore.problem import Problem
from reliefcore.result import Result, Status
from reliefcore.text import printable

MEASURES = {
    "cost": "total travel",
    "minsum": "sum of arrivals",
    "minmax": "latest arrival",
    "upper_semideviation": "upper semideviation",
    "gini": "Gini index",
}

_LEFT = ' style="text-align:left"'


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


def proof_in_words(result: Result) -> str:
    """What is known of the result's value."""
    if result.status == Status.OPTIMAL:
        return "optimal"
    if result.status == Status.INFEASIBLE:
        return "infeasible, no plan exists"
    bound = "no bound" if result.bound is None else f"bound {number(result.bound)}"
    if result.status == Status.UNKNOWN:
        return f"unknown, no plan found, {bound}"
    return f"feasible, {bound}" + ("" if result.gap is None else f", gap {percent(result.gap)}")


def headline(result: Result) -> str:
    """Such as "minsum 2192: optimal"."""
    value = "" if result.value is None else f" {number(result.value)}"
    return f"{result.objective}{value}: {proof_in_words(result)}"


def result_html(result: Result) -> str:
    """The verdict, the measures and each route with its arrivals, in the notebook's own colours."""
    setting = f"{problem_in_words(result.problem)}; " if result.problem else ""
    parts = [
        f"<p><strong>{html_text(headline(result))}</strong><br>"
        f"<small>{html_text(f'{setting}method {result.method}, {result.seconds:.2f} s')}</small></p>"
    ]
    if result.metrics:
        heads = "".join(f"<th>{html_text(MEASURES.get(name, name))}</th>" for name in result.metrics)
        cells = "".join(f"<td>{number(value)}</td>" for value in result.metrics.values())
        parts.append(f"<table><thead><tr>{heads}</tr></thead><tbody><tr>{cells}</tr></tbody></table>")
    if result.routes:
        rows = "".join(
            f"<tr><th>{vehicle}</th><td{_LEFT}>{_route_html(result, route)}</td></tr>"
            for vehicle, route in enumerate(result.routes, 1)
        )
        heads = f"<th>vehicle</th><th{_LEFT}>stops (arrival)</th>"
        parts.append(f"<table><thead><tr>{heads}</tr></thead><tbody>{rows}</tbody></table>")
    parts += [f"<p><strong>Warning:</strong> {html_text(warning)}</p>" for warning in result.warnings]
    return f"<div>{''.join(parts)}</div>"


def _route_html(result: Result, route: list[int]) -> str:
    stops = [html_text(result.names[0])]
    for site in route:
        arrival = f"&nbsp;<small>({number(result.arrivals[site], 3)})</small>" if result.arrivals else ""
        stops.append(html_text(result.names[site]) + arrival)
    return " &rarr; ".join(stops)


def html_text(text: str) -> str:
    """A dollar sign gets an element of its own, or MathJax would typeset what lies between two."""
    return escape(printable(text)).replace("$", "<span>$</span>")
