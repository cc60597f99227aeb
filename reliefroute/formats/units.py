"""Units of time and length, and finding them in a heading."""

import re

from reliefcore.display import SECONDS as SECONDS
from reliefroute.formats.names import loosely, words

KILOMETRES = {"m": 0.001, "km": 1.0, "mi": 1.609344, "ft": 0.0003048}

_SPELLINGS = {
    "s": "s sec secs second seconds sek sekunden secondes segundos saniye",
    "min": "min mins minute minutes minuten minutos minuti mn dk dakika",
    "h": "h hr hrs hour hours std stunde stunden heure heures hora horas saat",
    "days": "day days",
    "m": "m meter meters metre metres metros",
    "km": "km kms kilometer kilometers kilometre kilometres kilometros",
    "mi": "mi mile miles",
    "ft": "ft foot feet",
}
_SYMBOLS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_TIME_WORDS = {
    *("time", "times", "traveltime", "drivetime", "duration", "durations", "zeit", "fahrzeit"),
    *("fahrzeiten", "dauer", "temps", "duree", "tiempo", "tiempos", "duracion", "tempo", "durata"),
    "sure",
}
_LENGTH_WORDS = {
    *("distance", "distances", "dist", "length", "entfernung", "entfernungen", "distanz", "distancia"),
    *("distancias", "distanza", "mesafe"),
}
#: Speeds, amounts such as "24 hours", and possessives name no unit of the table.
_NO_UNIT = re.compile(r"\b(?:km|m|mi|miles)\s*(?:/|per)\s*\w+|(?<![\w.])\d+[\s-]*[a-z/]+|'s\b", re.IGNORECASE)
_CLOCK_FORMAT = re.compile(r"\b(h+:mm?(?::ss?)?)\b|\bmm?:ss?\b")


def symbol(word: str) -> str:
    """The symbol for a word such as "Minutes", or "" if it is no unit."""
    return _SYMBOLS.get(loosely(word), "")


def unit_in(text: str) -> str:
    """The one unit that a heading or a title names: "min" for "Travel time (minutes)"."""
    if clock := _CLOCK_FORMAT.search(loosely(text[:200])):
        return "" if clock[1] else "s"
    found = words(_NO_UNIT.sub(" ", text[:200]))
    # A letter on its own is a unit only at the end: "Block S to camp" names none.
    units = {_SYMBOLS[word] for word in found if word in _SYMBOLS and (len(word) > 1 or word == found[-1])}
    units.discard("days")  # "Day 2", "market days"
    if units == {"m"} and _TIME_WORDS.intersection(found):
        return "min"
    return units.pop() if len(units) == 1 else ""


def measure_in(text: str) -> str:
    """Whether a heading or a title speaks of "time" or of "distance". It is "" for neither or both."""
    if unit := unit_in(text):
        return measure_of(unit)
    found = set(words(text[:200]))
    timed, long = bool(found & _TIME_WORDS), bool(found & _LENGTH_WORDS)
    return "" if timed == long else "time" if timed else "distance"


def measure_of(unit: str) -> str:
    return "time" if unit in SECONDS else "distance" if unit in KILOMETRES else ""
