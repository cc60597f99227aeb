"""Units of a load, and finding them in a heading or a cell."""

import re

from reliefroute.formats.names import loosely

KILOGRAMS = {"g": 0.001, "kg": 1.0, "t": 1000.0, "lb": 0.45359237}
LITRES = {"l": 1.0, "m3": 1000.0}

_SPELLINGS = {
    "g": "g gram grams",
    "kg": "kg kgs kilo kilos kilogram kilograms",
    "t": "t mt ton tons tonne tonnes",
    "lb": "lb lbs pound pounds",
    "l": "l litre litres liter liters",
    "m3": "m3 cbm",
    "pallets": "pallet pallets",
    "boxes": "box boxes",
    "bags": "bag bags",
    "kits": "kit kits",
    "people": "people persons seats passengers",
}
_SYMBOLS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
LOAD_WORDS = frozenset(_SYMBOLS)


def load_unit_in(text: str) -> str:
    """The last unit that the text names: "kg" for "Food kits (kg)" and for "850kg"."""
    found = re.findall(r"m3|[^\W\d_]+", loosely(text[:200]))
    return next((_SYMBOLS[word] for word in reversed(found) if word in _SYMBOLS), "")


def load_factor(unit: str, wanted: str) -> float | None:
    """What turns an amount in `unit` into one in `wanted`, or None if they measure different things."""
    for sizes in (KILOGRAMS, LITRES):
        if unit in sizes and wanted in sizes:
            return sizes[unit] / sizes[wanted]
    return 1 if unit == wanted else None
