"""Latitudes and longitudes as people write them, apart or both in one cell."""

import re

from reliefroute.formats.tables.grid import Cell
from reliefroute.formats.tables.numbers import parse

_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_ANGLE = re.compile(
    rf"""(?P<before>[NSEW])?\s*(?P<sign>[-+−])?(?P<degrees>{_NUMBER})
    (?:(?:\s*(?:[°º˚:-]|deg|d)\s*|\s+)(?P<minutes>{_NUMBER})
      (?:(?:\s*(?:['′’´:-]|min|m)\s*|\s+)(?P<seconds>{_NUMBER})\s*(?:["″”]|['′’´]{{2}}|sec|(?<=[0-9])(?-i:s))?
      |\s*(?:['′’´]|min|m))?
    |\s*(?:[°º˚]|deg))?
    \s*(?P<after>[NSEW])?""",
    re.VERBOSE | re.IGNORECASE,
)
#: 491836N and 0360112E, as in aviation and in UN/LOCODE.
_PACKED = re.compile(
    r"([0-9]{2})([0-9]{2})([0-9]{2}(?:\.[0-9]+)?)?([NS])|([0-9]{3})([0-9]{2})([0-9]{2}(?:\.[0-9]+)?)?([EW])"
)
#: 49.18.36 N. Without its hemisphere it could be a date.
_DOTTED = re.compile(r"([0-9]{1,3})\.([0-9]{1,2})\.([0-9]{1,2}(?:\.[0-9]+)?) ?([NSEW])")
_SIGNED = r"[-+]?[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?"
_WKT = re.compile(
    rf"(?:SRID=(?P<system>[0-9]+);)?\s*(?:MULTI)?POINT\s*Z?M?\s*\(\(?\s*(?P<x>{_SIGNED})\s+(?P<y>{_SIGNED})"
    rf"(?:\s+{_SIGNED}){{0,2}}\s*\)?\)",
    re.IGNORECASE,
)
#: ODK's geopoint: latitude, longitude, altitude and accuracy.
_GEOPOINT = re.compile(rf"([-+]?[0-9]+\.[0-9]+)(?: +|, ?)([-+]?[0-9]+\.[0-9]+)(?:(?: +|, ?){_SIGNED}){{1,2}}")
_CUTS = (r"\s*[;/|]\s*", r"\s*,\s+", r"(?<=[NSEW])[\s,]*(?=[0-9])", r"[\s,]+(?=[NSEW]\s*[0-9])", r"\s+", ",")
_PRECISE = re.compile(r"[0-9][.,][0-9]|[NSEW°º]")


def parse_angle(cell: Cell, hemispheres: str) -> float | None:
    """Degrees from 37.5, 37,5, 37.5° N, 37°30'00"N or 37 30 0 N. Either decimal mark will do."""
    if isinstance(cell, float):
        return cell
    cell = cell.removeprefix("'")
    if packed := _PACKED.fullmatch(cell):
        cell = " ".join(filter(None, packed.groups()))
    elif dotted := _DOTTED.fullmatch(cell):
        cell = " ".join(dotted.groups())
    if len(cell) > 60 or (match := _ANGLE.fullmatch(cell)) is None:
        return parse(cell, "," if "," in cell else ".")
    parts = [match[part].replace(",", ".") for part in ("degrees", "minutes", "seconds") if match[part]]
    degrees, minutes, seconds = (*map(float, parts), 0, 0)[:3]
    side = ((match["before"] or "") + (match["after"] or "")).upper()
    if side not in ("", *hemispheres) or (side and match["sign"]) or max(minutes, seconds) >= 60:
        return None
    if "." in "".join(parts[:-1]):  # only the last part may have a fraction: this is two angles
        return None
    negative = match["sign"] in ("-", "−") or side == hemispheres[1]
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if negative else 1)


def parse_wkt(cell: Cell) -> tuple[float, float] | None:
    """x and y from POINT (36.02 49.31)."""
    match = _WKT.fullmatch(cell) if isinstance(cell, str) and len(cell) < 200 else None
    return None if match is None else (float(match["x"]), float(match["y"]))


def parse_position(cell: Cell, longitude_first: bool = False) -> tuple[float, float] | None:
    """Longitude and latitude from "49.31, 36.02" and the like. WKT and hemispheres settle their own order."""
    if isinstance(cell, float) or len(cell) > 200:
        return None
    if point := parse_wkt(cell):
        return point
    for first, second in _halves(cell):
        for north, east in [(first, second), (second, first)][:: -1 if longitude_first else 1]:
            latitude, longitude = parse_angle(north, "NS"), parse_angle(east, "EW")
            if latitude is not None and longitude is not None:
                return longitude, latitude
    return None


def is_position(cell: Cell) -> bool:
    """Whether the cell can hardly be anything else: "3, 4" and "49,36" might be."""
    if isinstance(cell, float) or (point := parse_position(cell)) is None:
        return False
    precise = any(all(map(_PRECISE.search, halves)) for halves in _halves(cell))
    return parse_wkt(cell) is not None or (precise and max(map(abs, point)) <= 360)


def _halves(cell: str) -> list[tuple[str, str]]:
    text = re.sub(r"^geo:|^[(\[]\s*|\s*[)\]]$", "", cell.removeprefix("'"))
    if geopoint := _GEOPOINT.fullmatch(text):
        return [(geopoint[1], geopoint[2])]
    cuts = [re.split(cut, text) for cut in _CUTS]
    for joint, parts in ((",", text.split(",")), (" ", text.split())):  # 49,31,36,02 and 49 18 36 36 1 12
        if len(parts) in (4, 6):
            cuts.append([joint.join(parts[: len(parts) // 2]), joint.join(parts[len(parts) // 2 :])])
    return [(parts[0].strip(), parts[1].strip()) for parts in cuts if len(parts) == 2]
