"""Two tables of real towns, with latitude, longitude and population. The first row is the depot.

The data are from GeoNames (https://www.geonames.org), under the CC BY 4.0 licence.
"""

from pathlib import Path

from reliefcore.errors import InputError

NAMES = ("gulf-coast", "southeast-turkiye")


def path(name: str) -> Path:
    """Where an example lies in this installation: `rr.read(examples.path("gulf-coast"))`."""
    if name.removesuffix(".csv") not in NAMES:
        raise InputError(f"the examples are {', '.join(NAMES)}; got {name!r}")
    return Path(__file__).with_name(name).with_suffix(".csv")
