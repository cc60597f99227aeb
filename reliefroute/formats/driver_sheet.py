"""What a driver is told about a trip. The printed page, the workbook and the GPS file all say the same."""

import math
from typing import Any, Literal, NamedTuple

from reliefcore.display import count, number, rounded
from reliefcore.phrases import load_unit
from reliefcore.problem import Problem
from reliefcore.readable import Readable
from reliefroute.formats.schedule import Stop, Trip

Form = Literal["text", "span", "moment", "amount", "coordinate"]


class Column(NamedTuple):
    heading: str
    form: Form
    #: An entry for each row: the start, each stop, and the return. None leaves the cell empty.
    values: list[Any]


class Sheet(NamedTuple):
    trip: Trip
    summary: str
    #: The first two are the stop's number and the place's name.
    columns: list[Column]
    notes: list[str]


def driver_sheet(problem: Problem, trip: Trip) -> Sheet:
    """Columns that the trip has no use for, such as windows where there are none, are left out."""
    instance, readable = problem.instance, Readable(problem)
    rows = [trip.start, *trip.arrivals]
    last = [None] * (trip.home is not None)

    def at_sites(values: list[float], unless: float | None = None) -> list[float | None]:
        return [None, *(None if value == unless else value for value in values), *last]

    sites = [stop.place for stop in trip.stops]
    due = at_sites(instance.latest[sites].tolist(), unless=math.inf)
    if trip.home and (end := problem.kinds[trip.type].end) < math.inf:
        due[-1] = end
    columns = [
        Column("Stop", "text", ["Start", *range(1, len(sites) + 1), *["Back"] * len(last)]),
        Column("Place", "text", [stop.name for stop in rows]),
        Column("Drive", "span", [None, *(stop.leg for stop in trip.arrivals)]),
        Column("Wait", "span", at_sites([stop.waiting for stop in trip.stops], unless=0)),
        Column("Arrive", "moment", [None, *(stop.arrival for stop in trip.arrivals)]),
        Column("Leave", "moment", [*(stop.departure for stop in [trip.start, *trip.stops]), *last]),
        Column("Opens", "moment", at_sites(instance.earliest[sites].tolist(), unless=0)),
        Column("Due by", "moment", due),
    ]
    if has_loads(problem):
        columns.append(Column("Deliver", "amount", at_sites([stop.demand for stop in trip.stops])))
        columns.append(
            Column("On board", "amount", [stop.aboard for stop in [trip.start, *trip.stops]] + last)
        )
    columns += _position(problem, rows)
    used = [column for column in columns if any(value is not None for value in column.values)]
    return Sheet(trip, summary(readable, trip), used, _notes(readable, trip))


def summary(readable: Readable, trip: Trip) -> str:
    """Such as "12 stops from Leogane, load 4,200, travel 3 h 05 min"."""
    problem = readable.problem
    origin = f" from {trip.start.name}" if len(problem.instance.depots) > 1 else ""
    parts = [count(len(trip.stops), "stop") + origin]
    if has_loads(problem):
        capacity = problem.kinds[trip.type].capacity
        room = f" of {amount(capacity)}" if capacity < math.inf else ""
        parts.append(f"load {amount(trip.load)}{room} {load_unit(problem)}".rstrip())
    parts.append(f"travel {readable.span(trip.travel)}")
    if problem.priced:
        parts.append(f"cost {readable.measure('cost', trip.cost)}")
    return ", ".join(parts)


def cell_text(readable: Readable, form: Form, value: Any) -> str:
    if value is None:
        return ""
    if form == "coordinate":
        return f"{value:.5f}" if readable.problem.instance.geographic else number(value)
    if form == "text":
        return str(value)
    return {"span": readable.span, "moment": readable.moment, "amount": amount}[form](value)


def amount(load: float) -> str:
    return rounded(load, 6)


def has_loads(problem: Problem) -> bool:
    """A file without demands gives each site 1, which is worth showing only against a capacity."""
    demands = problem.instance.demands[problem.instance.site_numbers]
    return bool((demands != 1).any()) or any(kind.capacity < math.inf for kind in problem.kinds)


def wrapped(longitude: float) -> float:
    """Between -180 and 180. Tables of the Pacific often count on to 360."""
    return longitude if abs(longitude) <= 180 else round((longitude + 180) % 360 - 180, 12)


def _position(problem: Problem, rows: list[Stop]) -> list[Column]:
    instance = problem.instance
    if instance.coordinates is None:
        return []
    axes = instance.coordinates[[stop.place for stop in rows]].T.tolist()
    if instance.geographic:  # latitude first, as one types it into a navigator
        named = {"Latitude": axes[1], "Longitude": list(map(wrapped, axes[0]))}
    else:
        named = dict(zip("xyz", axes, strict=False))
    return [Column(heading, "coordinate", values) for heading, values in named.items()]


def _notes(readable: Readable, trip: Trip) -> list[str]:
    roads, notes = readable.problem.instance.roads, []
    if readable.seconds is not None and not readable.has_clock:
        notes.append("Times count from the start of the plan.")
    if unit := load_unit(readable.problem):
        notes.append(f"Loads are in {unit}.")
    if any(stop.waiting for stop in trip.stops):
        notes.append("A vehicle that is early waits. The time under Arrive is when its delivery starts.")
    if trip.home is None:
        notes.append("The route ends at its last stop.")
    if roads is not None:
        for leg, stop in zip(trip.legs, trip.arrivals, strict=True):
            if passed := roads.via(*leg):
                shown = passed if len(passed) <= 8 else [*passed[:4], "…", *passed[-3:]]
                notes.append(f"To {stop.name}: by way of {', '.join(shown)}.")
        if roads.closures:
            notes.append(f"Closed: {'; '.join(' – '.join(ends) for ends in roads.closed_names)}.")
    return notes
