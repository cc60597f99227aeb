"""Two tables of real towns, and an invented relief effort among some of them.

The towns' names, positions and populations are from GeoNames (https://www.geonames.org), under the CC BY 4.0
licence. All else in the three storm-relief files is invented: loads, deadlines, trucks, costs and roads.
"""

from pathlib import Path

from reliefcore.errors import InputError

#: Each has latitude, longitude and population, and its first row is the depot.
NAMES = ("gulf-coast", "southeast-turkiye")
#: The places, the fleet and the roads of one problem. Its windows are clock times, for a start at 07:00.
STORM_RELIEF = ("storm-relief", "storm-relief-fleet", "storm-relief-roads")


def path(name: str) -> Path:
    """Where an example lies in this installation: `rr.read(examples.path("gulf-coast"))`."""
    if name.removesuffix(".csv") not in (*NAMES, *STORM_RELIEF):
        raise InputError(f"the examples are {', '.join((*NAMES, *STORM_RELIEF))}; got {name!r}")
    return Path(__file__).with_name(name).with_suffix(".csv")
