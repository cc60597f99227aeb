"""From a TSPLIB or VRPLIB file's text to its places and travel times."""

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.distances import round_in_place
from reliefcore.errors import InputError
from reliefcore.limits import MAX_NUMBER, require_places
from reliefroute.formats import plausibility
from reliefroute.formats.choices import Choices
from reliefroute.formats.draft import Draft
from reliefroute.formats.source import quoted
from reliefroute.formats.tsplib.matrices import explicit_times
from reliefroute.formats.tsplib.metrics import METRICS, ROUNDING_WORDS, computed_times, degrees
from reliefroute.formats.tsplib.nodes import Nodes, bounded, depots, node_values, numbering
from reliefroute.formats.tsplib.syntax import Document, split, whole
from reliefroute.formats.tsplib.unsupported import review
from reliefroute.formats.tsplib.vehicles import read_fleet_size, read_vehicles


def parse_tsplib(text: str, stem: str, rounding: str, choices: Choices) -> tuple[Draft, Floats]:
    """`stem` is the file's name without its ending. Places are named by their node numbers."""
    document, ignore_unsupported = split(text), choices.ignore_unsupported
    if "TOUR_SECTION" in document.sections and document.word("TYPE") in ("", "TOUR"):
        raise InputError("this is a tour, where an instance is expected", line=document.line("TOUR_SECTION"))
    nodes = numbering(document, _dimension(document))
    stated = depots(document, nodes)
    draft = Draft(
        names=[str(nodes.first + place) for place in range(nodes.places)],
        depots=stated[:1] if ignore_unsupported else stated,
        name=(document.headers["NAME"].value if "NAME" in document.headers else "") or stem,
        warnings=[
            *document.warnings,
            *review(document, len(stated), ignore_unsupported, choices.open_routes),
        ],
    )
    draft.note("file", f"TSPLIB or VRPLIB, with {nodes.places:,} nodes")
    times = _times(draft, document, nodes, rounding)
    _read_loads(draft, document, nodes)
    _read_service(draft, document, nodes)
    read_fleet_size(draft, document, stem)
    if not ignore_unsupported:
        _read_windows(draft, document, nodes)
        read_vehicles(draft, document, nodes)
        if document.word("TYPE") == "OVRP":
            draft.doubt("returns", "the file's TYPE is OVRP, but the problem was posed without open routes")
    return draft, times


def _dimension(document: Document) -> int:
    if "DIMENSION" not in document.headers:
        raise InputError("the header DIMENSION, the number of places, is missing")
    value, line = document.headers["DIMENSION"]
    places = whole(value, "DIMENSION", line)
    require_places(places, line=line)
    return places


def _times(draft: Draft, document: Document, nodes: Nodes, rounding: str) -> Floats:
    has_matrix = "EDGE_WEIGHT_SECTION" in document.sections
    kind = document.word("EDGE_WEIGHT_TYPE") or ("EXPLICIT" if has_matrix else "")
    line = document.line("EDGE_WEIGHT_TYPE")
    if kind == "EXPLICIT":
        times = explicit_times(document, nodes.places)
        drawn = document.sections.get("DISPLAY_DATA_SECTION") or document.sections.get("NODE_COORD_SECTION")
        draft.coordinates = None if drawn is None else node_values(drawn, nodes, (2, 3), -MAX_NUMBER)
        draft.note("file", f"the legs are its {document.word('EDGE_WEIGHT_FORMAT')}")
        plausibility.of_matrix(draft, times, zeros_are_usual=True)
        return times if rounding == "file" else round_in_place(times, rounding)
    if kind not in METRICS:
        got = quoted(kind) if kind else "none"
        raise InputError(
            f"EDGE_WEIGHT_TYPE must be one of EXPLICIT, {', '.join(METRICS)}; got {got}", line=line
        )
    if has_matrix:
        raise InputError(
            f"the file has an EDGE_WEIGHT_SECTION, so this must be EXPLICIT, not {kind}", line=line
        )
    if "NODE_COORD_SECTION" not in document.sections:
        raise InputError(f"{kind} needs a NODE_COORD_SECTION", line=line)
    return _from_coordinates(draft, document, nodes, kind, rounding)


def _from_coordinates(draft: Draft, document: Document, nodes: Nodes, kind: str, rounding: str) -> Floats:
    metric = METRICS[kind]
    points = node_values(document.sections["NODE_COORD_SECTION"], nodes, (metric.dimensions,), -MAX_NUMBER)
    times, warning = computed_times(points, kind, rounding)
    draft.coordinates = points
    if kind == "GEO":
        draft.coordinates, draft.geographic, draft.unit = degrees(points)[:, ::-1], True, "km"
        plausibility.of_degrees_and_minutes(draft, points)
    if warning:
        draft.warnings.append(warning)
    note = f"{kind} distances, {ROUNDING_WORDS[metric.rounding if rounding == 'file' else rounding]}"
    if rounding == "file" and metric.rounding != "exact" and not warning:
        note += " (--rounding exact keeps fractions)"
    draft.note("legs", note)
    return times


def _read_loads(draft: Draft, document: Document, nodes: Nodes) -> None:
    if header := document.headers.get("CAPACITY"):
        draft.capacity = bounded(header.value, "CAPACITY", header.line)
    if section := document.sections.get("DEMAND_SECTION"):
        draft.demands = node_values(section, nodes, (1,), 0)[:, 0]
    elif "CAPACITY_SECTION" in document.sections:
        raise InputError(
            "CAPACITY_SECTION needs a DEMAND_SECTION; is the file cut short?",
            line=document.line("CAPACITY_SECTION"),
        )
    elif header and "VRP" in document.word("TYPE"):
        raise InputError("CAPACITY needs a DEMAND_SECTION; is the file cut short?", line=header.line)
    elif header:
        draft.warnings.append("the file has a CAPACITY but no DEMAND_SECTION, so each site's demand is 1")
    else:
        draft.doubt("no demands", "the file has no DEMAND_SECTION, so the capacity counts sites, not loads")


def _read_service(draft: Draft, document: Document, nodes: Nodes) -> None:
    if section := document.sections.get("SERVICE_TIME_SECTION"):
        draft.service = node_values(section, nodes, (1,), 0)[:, 0]
        if draft.service[draft.depots].any():
            draft.warnings.append("the depot's service time was ignored: vehicles leave at once")
    elif header := document.headers.get("SERVICE_TIME"):
        draft.service = np.full(nodes.places, bounded(header.value, "SERVICE_TIME", header.line))


def _read_windows(draft: Draft, document: Document, nodes: Nodes) -> None:
    section = document.sections.get("TIME_WINDOW_SECTION")
    if section is None:
        return
    draft.earliest, draft.latest = node_values(section, nodes, (2,), 0).T
    for line, (node, opens, closes) in section.rows():
        if float(opens) > float(closes):
            raise InputError(
                f"the window of node {node} opens at {opens}, after it closes at {closes}", line=line
            )
