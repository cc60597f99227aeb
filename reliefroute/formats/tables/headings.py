"""What the words of one column's heading say that it holds."""

import re
from functools import lru_cache
from typing import NamedTuple

from reliefroute.formats.names import words
from reliefroute.formats.units import symbol, unit_in

#: The usual headings of each column, without case, accents, units or punctuation. The first is preferred.
_USUAL = {
    "name": "name placename sitename locationname locname townname cityname customername nom nombre nome "
    "naam ad place site location town village city stop customer label ort ville ciudad "
    "address node id code no",
    "latitude": "latitude lat latitud latitudine breite breitengrad enlem",
    "longitude": "longitude lon lng long longitud longitudine laengengrad langengrad boylam",
    "x": "x xcoord xpos easting",
    "y": "y ycoord ypos northing",
    "demand": "demand demands quantity qty load demande demanda bedarf talep",
    "weight": "weight weights",
    "service": "service servicetime servicetimes serviceduration stoptime",
}
USUAL = {role: headings.split() for role, headings in _USUAL.items()}
_ROLES = {heading: role for role, headings in USUAL.items() for heading in headings}
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
_FILLERS = {"coord", "coordinate", "deg", "degrees", "dd", "decimal", "gps", "wgs84", "kg", "in"}
_POSITION_WORDS = {
    *("coordinates", "coordinate", "coords", "coord", "position", "gps", "geopoint", "geolocation"),
    *("wkt", "geometry", "geom", "latlon", "latlng", "latlong", "lonlat", "lnglat", "koordinaten"),
    *("coordonnees", "coordenadas"),
}
_MASS_WORDS = {
    *("kg", "kgs", "kilo", "kilos", "kilograms", "g", "t", "mt", "ton", "tons", "tonne", "tonnes", "lb"),
    *("lbs", "pounds"),
}
_TAG = re.compile(r"#[a-z]\w*(\s*\+\s*\w+)*", re.IGNORECASE)


class Heading(NamedTuple):
    """What stands above one column."""

    own: str
    #: Its HXL tag, and what a second row of the header makes of it, such as "Demand kg".
    tag: str = ""
    tiers: tuple[str, ...] = ()

    @property
    def forms(self) -> list[str]:
        return [form for form in (self.own, self.tag, *self.tiers) if form]

    @property
    def text(self) -> str:
        """The form to show: the one that gives the role, if any does."""
        return next((form for form in self.forms if key(form) in _ROLES), next(iter(self.forms), ""))

    @property
    def key(self) -> str:
        return key(self.text)

    @property
    def role(self) -> str:
        """The role for which this is a usual heading, or ""."""
        return _ROLES.get(self.key, "")

    @property
    def rank(self) -> int:
        """Among the usual headings for its role, from 0 for the best."""
        return USUAL[self.role].index(self.key)

    @property
    def words(self) -> list[str]:
        """A heading above a group of columns is left out, since it may be a mere title."""
        return words(f"{self.own or self.text} {self.tag}"[:400])

    @property
    def unit(self) -> str:
        return next(filter(None, map(unit_in, self.forms)), "")

    @property
    def names_mass(self) -> bool:
        return any(_MASS_WORDS.intersection(words(form[:200])) for form in self.forms)

    @property
    def names_position(self) -> bool:
        own = self.words
        return bool(_POSITION_WORDS.intersection(own)) or None not in (
            self.at("latitude"),
            self.at("longitude"),
        )

    def at(self, role: str) -> int | None:
        """Where among its words one stands that is a usual heading for the role."""
        return next((i for i, word in enumerate(self.words) if word in USUAL[role]), None)


@lru_cache(maxsize=4_096)
def key(heading: str) -> str:
    """The heading's bare letters: servicetime for "Service time (min)", sitename for "1.2 Site name"."""
    found = words(_BRACKETS.sub(" ", heading[:200]))
    if (bare := "".join(word for word in found if not _is_filler(word))) in _ROLES:
        return bare
    return bare if (rest := re.sub(r"^(q?[0-9]+)+", "", bare)) not in USUAL["name"] else rest


def is_unit(text: str) -> bool:
    """Whether a cell below a heading is only its unit, such as "(kg)"."""
    return len(text) < 40 and all(_is_filler(word) or word in _MASS_WORDS for word in words(text))


def is_tag(text: str) -> bool:
    """A hashtag of the Humanitarian Exchange Language, such as #geo+lat."""
    return len(text) < 200 and _TAG.fullmatch(text) is not None


def _is_filler(word: str) -> bool:
    return word in _FILLERS or symbol(word) not in ("", "days")
