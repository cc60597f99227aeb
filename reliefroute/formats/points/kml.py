"""KML, also zipped as KMZ: a place for each Placemark that has one Point."""

import io
import re
import zipfile
import zlib

from reliefcore.errors import InputError
from reliefroute.formats.limits import MAX_LIST_FILE
from reliefroute.formats.points.records import Layer, Point
from reliefroute.formats.points.xml_text import Element
from reliefroute.formats.source import quoted, require_file_size
from reliefroute.formats.tables.grid import Cell

_SHAPES = ("LineString", "LinearRing", "Polygon", "Track", "Model")


def unpacked_kmz(data: bytes) -> bytes | None:
    """The first KML file in the archive, which is its main one. None if this is some other archive."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            member = next((own for own in archive.infolist() if own.filename.lower().endswith(".kml")), None)
            if member is None:
                return None
            require_file_size(member.file_size, MAX_LIST_FILE)
            return archive.read(member)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise InputError(f"the archive is damaged, or is not .xlsx or .kmz ({str(error):.80})") from None


def parse_kml(root: Element) -> Layer:
    layer = Layer("KML")
    _walk(root, layer, folder="", hidden=False)
    return layer


def _walk(container: Element, layer: Layer, folder: str, hidden: bool) -> None:
    for child in container.children:
        name, unseen = child.text_of("name"), hidden or child.text_of("visibility") in ("0", "false")
        if child.tag in ("Document", "Folder"):
            _walk(child, layer, name if child.tag == "Folder" else folder, unseen)
        elif child.tag == "NetworkLink":
            layer.others.append(f"the link {name}".strip())
        elif child.tag == "Placemark":
            points = list(child.descendants("Point"))
            if len(points) > 1 or (not points and any(child.descendants(*_SHAPES))):
                layer.others.append(name or f"a shape on line {child.line}")
            else:
                layer.points.append(Point(child.line, *_position(points), _fields(child, folder), unseen))


def _position(points: list[Element]) -> tuple[Cell, Cell]:
    """Longitude, latitude and perhaps altitude. KML forbids spaces between them, and people type some."""
    text = points[0].text_of("coordinates") if points else ""
    parts = re.split(r"\s*,\s*", text) if text else ["", ""]
    if len(parts) not in (2, 3) or any(" " in part or "\n" in part for part in parts):
        raise InputError(
            f"a Point needs longitude,latitude or longitude,latitude,altitude; got {quoted(text)}",
            line=points[0].line,
        )
    return parts[0], parts[1]


def _fields(placemark: Element, folder: str) -> dict[str, Cell]:
    fields: dict[str, Cell] = {
        "name": placemark.text_of("name"),
        "description": placemark.text_of("description"),
    }
    for data in placemark.descendants("Data", "SimpleData"):
        name = data.attributes.get("name", "")
        if not fields.get(name):
            fields[name] = data.text_of("value") or data.text
    fields.setdefault("folder", folder)
    return fields
