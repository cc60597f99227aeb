"""A plan as GPX 1.1, for a navigator."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from reliefcore.problem import Problem
from reliefcore.readable import Readable
from reliefcore.result import FORMAT
from reliefcore.text import printable
from reliefroute.formats.driver_sheet import Sheet, cell_text, driver_sheet, wrapped
from reliefroute.formats.schedule import Trip, trip_path


def gpx(problem: Problem, trips: list[Trip]) -> str:
    """A waypoint for each place and a route for each vehicle. A track follows any roads that are known.

    Times are in the descriptions, because GPX's own would need a date and a time zone.
    """
    instance, readable = problem.instance, Readable(problem)
    assert instance.coordinates is not None
    points, sheets = instance.coordinates.tolist(), [driver_sheet(problem, trip) for trip in trips]
    creator = f"reliefroute (format {FORMAT})"
    root = Element("gpx", xmlns="http://www.topografix.com/GPX/1/1", version="1.1", creator=creator)
    _fields(SubElement(root, "metadata"), name=instance.name)
    for depot in instance.depots:
        _point(root, "wpt", points[depot], name=instance.names[depot], type="depot")
    for sheet in sheets:
        for row, stop in enumerate(sheet.trip.stops, 1):
            about = f"{sheet.trip.title}, stop {row}: {_details(readable, sheet, row)}"
            _point(root, "wpt", points[stop.place], name=stop.name, desc=about, type="site")
    for sheet in sheets:
        trip, about = sheet.trip, " ".join([f"{sheet.summary}.", *sheet.notes])
        route = _fields(SubElement(root, "rte"), name=trip.title, desc=about, number=str(trip.vehicle))
        for row, stop in enumerate([trip.start, *trip.arrivals]):
            _point(route, "rtept", points[stop.place], name=stop.name, desc=_details(readable, sheet, row))
    for trip in trips if instance.roads is not None and instance.roads.links else ():
        track = _fields(SubElement(root, "trk"), name=trip.title, number=str(trip.vehicle))
        segment = SubElement(track, "trkseg")
        for point in trip_path(instance, trip).tolist():
            _point(segment, "trkpt", point)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _details(readable: Readable, sheet: Sheet, row: int) -> str:
    return "; ".join(
        f"{heading.lower()} {cell_text(readable, form, values[row])}"
        for heading, form, values in sheet.columns
        if form not in ("text", "coordinate") and values[row] is not None
    )


def _point(parent: Element, tag: str, point: Sequence[float], **fields: str) -> None:
    """The schema admits -180 but not 180, and no exponents."""
    longitude = round(wrapped(point[0]), 7)
    degrees = {"lat": f"{point[1]:.7f}", "lon": f"{-180 if longitude == 180 else longitude:.7f}"}
    _fields(SubElement(parent, tag, degrees), **fields)


def _fields(element: Element, **fields: str) -> Element:
    """They must come in the schema's order. XML cannot hold control codes, even escaped."""
    for tag, text in fields.items():
        if text:
            SubElement(element, tag).text = printable(text)
    return element
