"""GPX: a place for each waypoint, or where there are none, for each point of its routes."""

from reliefroute.formats.points.records import Layer, Point
from reliefroute.formats.points.xml_text import Element
from reliefroute.formats.tables.grid import Cell


def parse_gpx(root: Element) -> Layer:
    waypoints = [child for child in root.children if child.tag == "wpt"]
    unread = ("trk", "rte") if waypoints else ("trk",)
    layer = Layer("GPX")
    for child in root.children:
        if child.tag in unread:
            layer.others.append(
                f"the {'track' if child.tag == 'trk' else 'route'} {child.text_of('name')}".strip()
            )
    for point in waypoints or root.descendants("rtept"):
        fields: dict[str, Cell] = {}
        for own in [*point.children, *point.descendants()]:  # its own name before any in an extension
            if not own.children:
                fields.setdefault(own.tag, own.text)
        east, north = (point.attributes.get(axis, "").strip() for axis in ("lon", "lat"))
        layer.points.append(Point(point.line, east, north, fields))
    return layer
