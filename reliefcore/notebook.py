"""The parts of a result as HTML, in a notebook's own colours."""

from reliefcore.arrays import Routes
from reliefcore.display import MEASURES, html_text, number

_LEFT = ' style="text-align:left"'


def heading_html(title: str, setting: str) -> str:
    return f"<p><strong>{html_text(title)}</strong><br><small>{html_text(setting)}</small></p>"


def measures_html(metrics: dict[str, float]) -> str:
    heads = "".join(f"<th>{html_text(MEASURES.get(name, name))}</th>" for name in metrics)
    cells = "".join(f"<td>{number(value)}</td>" for value in metrics.values())
    return f"<table><thead><tr>{heads}</tr></thead><tbody><tr>{cells}</tr></tbody></table>"


def routes_html(routes: Routes, names: list[str], arrivals: list[float] | None) -> str:
    def stop(site: int) -> str:
        arrival = f"&nbsp;<small>({number(arrivals[site], 3)})</small>" if arrivals else ""
        return html_text(names[site]) + arrival

    lines = (" &rarr; ".join([html_text(names[0]), *map(stop, route)]) for route in routes)
    rows = "".join(
        f"<tr><th>{vehicle}</th><td{_LEFT}>{line}</td></tr>" for vehicle, line in enumerate(lines, 1)
    )
    heads = f"<th>vehicle</th><th{_LEFT}>stops (arrival)</th>"
    return f"<table><thead><tr>{heads}</tr></thead><tbody>{rows}</tbody></table>"


def warning_html(warning: str) -> str:
    return f"<p><strong>Warning:</strong> {html_text(warning)}</p>"
