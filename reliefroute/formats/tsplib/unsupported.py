"""Finding what a file asks for and the problem does not model."""

import re

from reliefcore.errors import InputError
from reliefroute.formats.tsplib.syntax import Document
from reliefroute.formats.tsplib.vehicles import TERMS

_TYPES = ("", "TSP", "ATSP", "MTSP", "TRP", "MLP", "VRP", "CVRP", "ACVRP", "CCVRP", "DCVRP")
_HEADERS = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SALESMEN", "SERVICE_TIME"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
)
_SECTIONS = (
    *("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"),
    *("DEMAND_SECTION", "SERVICE_TIME_SECTION", "DEPOT_SECTION"),
)
#: The rules of the road. They are read, unless --ignore-unsupported drops them with all the rest.
_RULES = ("DISTANCE", "TIME_WINDOW_SECTION", *TERMS[1:], *(f"{term}_SECTION" for term in TERMS))
#: The types that have such rules, and the section without which a file of that type is not whole.
_RULED_TYPES = {
    **dict.fromkeys(("VRPTW", "CVRPTW", "TSPTW", "MDVRPTW", "HFVRPTW"), "TIME_WINDOW_SECTION"),
    **dict.fromkeys(("MDVRP", "MDCVRP", "MDCCVRP"), "DEPOT_SECTION"),
    **dict.fromkeys(("HFVRP", "HVRP"), "CAPACITY_SECTION"),
}
#: Any other header whose name says that it restricts the plan. The rest, such as AUTHOR, earn a warning.
_RESTRICTION = re.compile(
    r"DISTANCE|DURATION|LENGTH|MAX|MIN_|LIMIT|WINDOW|CAPACIT|RISK|SCALE|SETS|DEMAND|DEPOT|VEHICLES_|RELEASE|PRIZE"
)
_MEANINGS = {
    "DISTANCE": "a limit on each route's length",
    "TIME_WINDOW_SECTION": "time windows",
    "FIXED_EDGES_SECTION": "legs that must be driven",
    "PICKUP_AND_DELIVERY_SECTION": "pickups and deliveries",
    "BACKHAUL_SECTION": "backhauls",
    "CAPACITY_SECTION": "vehicles of different sizes",
    "LINEHAUL_SECTION": "deliveries beside backhauls",
    "PRIZE_SECTION": "optional sites",
    "MUTUALLY_EXCLUSIVE_GROUP_SECTION": "optional sites, one of each group",
    "RELEASE_TIME": "release times",
    "RELEASE_TIME_SECTION": "release times",
    "VEHICLES_RELOAD_DEPOT_SECTION": "reloads",
    "VEHICLES_MAX_RELOADS": "reloads",
    "VEHICLES_MAX_RELOADS_SECTION": "reloads",
    "VEHICLES_ALLOWED_CLIENTS_SECTION": "sites that only some vehicles may serve",
}


def review(document: Document, depots: int, ignore: bool, open_routes: bool) -> list[str]:
    """Refuse all that is not modelled, by name and at once; with `ignore`, return warnings instead."""
    rules, kind = () if ignore else _RULES, document.word("TYPE")
    unknown = [key for key in document.headers if key not in (*_HEADERS, *rules)]
    keys = [key for key in unknown if _RESTRICTION.search(key)]
    warnings = [f"the unknown header {key:.40} was ignored" for key in unknown if key not in keys][:10]
    keys += [key for key in document.sections if key not in (*_SECTIONS, *rules)]
    found = [(f"{key} ({_MEANINGS[key]})" if key in _MEANINGS else key[:40], key) for key in keys[:10]]
    if depots > 1 and ignore:
        found.append((f"several depots ({depots} in DEPOT_SECTION)", "DEPOT_SECTION"))
    if kind == "OVRP" and not ignore:
        found += [] if open_routes else [("TYPE OVRP without --open-routes", "TYPE")]
    elif kind not in _TYPES and (ignore or kind not in _RULED_TYPES):
        found.append((f"TYPE {kind:.40}", "TYPE"))
    if found and not ignore:
        raise InputError(
            f"not supported: {', '.join(what for what, _ in found)}; --ignore-unsupported goes on regardless",
            line=document.line(found[0][1]),
        )
    if not ignore and kind in _RULED_TYPES and _RULED_TYPES[kind] not in document.sections:
        raise InputError(
            f"TYPE {kind} needs a {_RULED_TYPES[kind]}; is the file cut short?", line=document.line("TYPE")
        )
    warnings += [f"ignored {what}: the plan and the bound take no account of it" for what, _ in found]
    if depots > 1 and ignore:
        warnings.append("the first depot is used, and the others are visited as sites")
    return warnings
