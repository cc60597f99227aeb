"""The parts of a result as HTML, in a notebook's own colours."""

from reliefcore.arrays import Routes
from reliefcore.display import MEASURES, html_text, number
from reliefcore.problem import Problem
from reliefcore.readable import Readable

_LEFT = ' style="text-align:left"'


def heading_html(title: str, setting: str) -> str:
    return f"<p><strong>{html_text(title)}</strong><br><small>{html_text(setting)}</small></p>"


def measures_html(metrics: dict[str, float], problem: Problem | None) -> str:
    shown = {MEASURES.get(name, name): number(value) for name, value in metrics.items()}
    if problem is not None:
        readable = Readable(problem)
        shown = {readable.label(name): readable.measure(name, value) for name, value in metrics.items()}
    heads = "".join(f"<th>{html_text(label)}</th>" for label in shown)
    cells = "".join(f"<td>{html_text(text)}</td>" for text in shown.values())
    return f"<table><thead><tr>{heads}</tr></thead><tbody><tr>{cells}</tr></tbody></table>"


def routes_html(
    routes: Routes, names: list[str], arrivals: list[float] | None, problem: Problem | None, types: list[int]
) -> str:
    """Without its problem, a plan with several types does not say which depot a route leaves from."""
    if not routes:
        return ""
    readable = Readable(problem) if problem is not None else None

    def stop(site: int) -> str:
        if not arrivals:
            return html_text(names[site])
        time = (
            readable.moment(arrivals[site]) if readable and readable.has_unit else number(arrivals[site], 3)
        )
        return f"{html_text(names[site])}&nbsp;<small>({html_text(time)})</small>"

    rows = ""
    for vehicle, (route, index) in enumerate(zip(routes, types, strict=True), 1):
        depot, name = "depot" if any(types) else names[0], ""
        if problem is not None:
            depot, name = names[problem.kinds[index].depot], problem.vehicle_types[index].name
        line = " &rarr; ".join([html_text(depot), *map(stop, route)])
        title = f"{vehicle} ({html_text(name)})" if name else vehicle
        rows += f"<tr><th>{title}</th><td{_LEFT}>{line}</td></tr>"
    heads = f"<th>vehicle</th><th{_LEFT}>stops (arrival)</th>"
    return f"<table><thead><tr>{heads}</tr></thead><tbody>{rows}</tbody></table>"


def warning_html(warning: str) -> str:
    return f"<p><strong>Warning:</strong> {html_text(warning)}</p>"
