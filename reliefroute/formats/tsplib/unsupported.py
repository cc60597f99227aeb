"""Finding what a file asks for and the problem does not model."""

import re

from reliefcore.errors import InputError
from reliefroute.formats.tsplib.syntax import Document

_TYPES = ("", "TSP", "ATSP", "MTSP", "TRP", "MLP", "VRP", "CVRP", "ACVRP", "CCVRP", "DCVRP")
_HEADERS = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SALESMEN", "SERVICE_TIME"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
)
_SECTIONS = (
    *("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"),
    *("DEMAND_SECTION", "SERVICE_TIME_SECTION", "DEPOT_SECTION"),
)
#: Any other header whose name says that it restricts the plan. The rest, such as AUTHOR, earn a warning.
_RESTRICTION = re.compile(
    r"DISTANCE|DURATION|LENGTH|MAX|MIN_|LIMIT|WINDOW|CAPACIT|RISK|SCALE|SETS|DEMAND|DEPOT"
)
_MEANINGS = {
    "DISTANCE": "a limit on each route's length",
    "TIME_WINDOW_SECTION": "time windows",
    "FIXED_EDGES_SECTION": "legs that must be driven",
    "PICKUP_AND_DELIVERY_SECTION": "pickups and deliveries",
    "BACKHAUL_SECTION": "backhauls",
    "CAPACITY_SECTION": "vehicles of different sizes",
}


def review(document: Document, depots: int, ignore: bool) -> list[str]:
    """Refuse all that is not modelled, by name and at once; with `ignore`, return warnings instead."""
    unknown = [key for key in document.headers if key not in _HEADERS]
    keys = [key for key in unknown if _RESTRICTION.search(key)]
    warnings = [f"the unknown header {key:.40} was ignored" for key in unknown if key not in keys][:10]
    keys += [key for key in document.sections if key not in _SECTIONS]
    found = [(f"{key} ({_MEANINGS[key]})" if key in _MEANINGS else key[:40], key) for key in keys[:10]]
    if depots > 1:
        found.append((f"several depots ({depots} in DEPOT_SECTION)", "DEPOT_SECTION"))
    if document.word("TYPE") not in _TYPES:
        found.append((f"TYPE {document.word('TYPE'):.40}", "TYPE"))
    if found and not ignore:
        raise InputError(
            f"not supported: {', '.join(what for what, _ in found)}; --ignore-unsupported goes on regardless",
            line=document.line(found[0][1]),
        )
    warnings += [f"ignored {what}: the plan and the bound take no account of it" for what, _ in found]
    if depots > 1:
        warnings.append("the first depot is used, and the others are visited as sites")
    return warnings
