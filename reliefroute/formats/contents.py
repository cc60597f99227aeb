"""A file, opened. Its content shows what kind it is where its ending does not."""

from pathlib import Path

from reliefcore.errors import InputError
from reliefroute.formats.choices import Choices
from reliefroute.formats.json_text import looks_like_json
from reliefroute.formats.limits import MAX_MATRIX_FILE
from reliefroute.formats.points.geojson import looks_like_geojson, parse_geojson
from reliefroute.formats.points.gpx import parse_gpx
from reliefroute.formats.points.kml import parse_kml, unpacked_kmz
from reliefroute.formats.points.records import Layer
from reliefroute.formats.points.xml_text import declared_encoding, looks_like_xml, parse_xml
from reliefroute.formats.source import FilePath, Text, decode, quoted, read_bytes
from reliefroute.formats.tables.delimited import text_grids
from reliefroute.formats.tables.workbooks import workbook_grids
from reliefroute.formats.tsplib.syntax import looks_like_tsplib

TSPLIB_ENDINGS = (".vrp", ".tsp", ".atsp")


class Contents:
    def __init__(self, path: FilePath, choices: Choices, sheet: str | None) -> None:
        data = read_bytes(path, MAX_MATRIX_FILE)
        self.path, self.is_workbook = path, False
        if data.startswith(b"PK\x03\x04"):
            unpacked = unpacked_kmz(data)
            data, self.is_workbook = unpacked or data, unpacked is None
        if self.is_workbook:
            self.text, self.warnings = Text("")
            #: Each sheet, or the text cut at each separator that it might have.
            self.grids = workbook_grids(data, sheet)
            return
        self.text, self.warnings = decode(data, choices.encoding or declared_encoding(data))
        if not self.text or self.text.isspace():
            raise InputError("the file is empty")
        if sheet is not None:
            raise InputError("--sheet and --matrix-sheet are for .xlsx workbooks, and this is text")
        self.grids = text_grids(self.text, choices.separator)

    @property
    def is_json(self) -> bool:
        return self._ends_in(".json", ".geojson") or looks_like_json(self.text)

    @property
    def is_tsplib(self) -> bool:
        return self._ends_in(*TSPLIB_ENDINGS) or (
            looks_like_tsplib(self.text) and not looks_like_xml(self.text)
        )

    def layer(self) -> Layer | None:
        """The file's points, if it is GeoJSON, KML or GPX."""
        if self._ends_in(".geojson") or (self.is_json and looks_like_geojson(self.text)):
            return parse_geojson(self.text)
        if not (self._ends_in(".kml", ".gpx") or looks_like_xml(self.text)):
            return None
        root = parse_xml(self.text)
        if root.tag not in ("kml", "gpx", "Document", "Folder"):
            raise InputError(f"this XML is {quoted(root.tag)}, and only KML and GPX are read", line=root.line)
        return parse_gpx(root) if root.tag == "gpx" else parse_kml(root)

    def _ends_in(self, *endings: str) -> bool:
        """A broken file may show no sign of its kind but its ending."""
        return not self.is_workbook and Path(self.path).suffix.lower() in endings
