"""Reading plans: CVRPLIB's .sol, TSPLIB's .tour, LKH-3's solutions and our JSON, told apart by content."""

import math
import re
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from reliefcore.arrays import Routes
from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.limits import MAX_PLACES
from reliefcore.problem import OBJECTIVES
from reliefcore.result import FORMAT
from reliefcore.run import PROOF_TOLERANCE
from reliefroute.formats.json_text import looks_like_json, parse_json
from reliefroute.formats.limits import MAX_LIST_FILE
from reliefroute.formats.plan import Claim, Plan
from reliefroute.formats.source import FilePath, decode, line_at, naming, quoted, read_bytes
from reliefroute.formats.tsplib.syntax import number, split, whole

#: Room for a plan that visits every place several times over, so that the checker can say so.
_MAX_VISITS = 10 * MAX_PLACES

_ROUTE = re.compile(r"route[\s#]*+\d*+\s*+:(.*)", re.IGNORECASE)
_COST = re.compile(r"(?:total\s+)?cost(?![a-z_])\s*[:=]?\s*(.*)", re.IGNORECASE)
_TYPES = re.compile(r"vehicle types\s*:(.*)", re.IGNORECASE)
_SALESMEN = re.compile(r"^.*tours traveled by the \d+ salesmen.*$", re.IGNORECASE | re.MULTILINE)
_SALESMAN = re.compile(r"([\d\s]*)\(#\d+\).*")
_PENALTY_AND_COST = re.compile(r"Cost\s*:\s*-?\d+_(\d+)", re.IGNORECASE)
_TOUR_LENGTH = re.compile(r"\blength\s*[:=]\s*(\d+(?:\.\d+)?)", re.IGNORECASE)


def read_plan(path: FilePath, instance: Instance) -> Plan:
    """Read a plan for this instance. The routes hold site numbers, whatever the file's own numbering."""
    with naming(path):
        text = decode(read_bytes(path, MAX_LIST_FILE)).content
        if looks_like_json(text) or Path(path).suffix.lower() == ".json":
            return _from_json(parse_json(text), instance)
        if re.search("TOUR_SECTION", text, re.IGNORECASE):
            return _from_tour(text, instance)
        if heading := _SALESMEN.search(text[:10_000]):
            return _from_salesmen(text, heading, instance)
        return _from_sol(text, instance)


def _from_sol(text: str, instance: Instance) -> Plan:
    """Lines such as "Route #1: 3 1 2" and "Cost 784". Places count from 0. We may add "Vehicle types"."""
    routes, claim, visits, types, types_line = [], None, 0, None, None
    for line, content in enumerate(text.split("\n", _MAX_VISITS), 1):
        content = content.strip()
        _require_visits(line)
        if match := _ROUTE.fullmatch(content):
            words = match[1].replace(",", " ").split(maxsplit=_MAX_VISITS)
            _require_visits(visits := visits + len(words))
            routes.append([whole(word, "a site's number", line) for word in words])
        elif match := _TYPES.fullmatch(content):
            words = match[1].replace(",", " ").split(maxsplit=_MAX_VISITS)
            types, types_line = [whole(word, "a vehicle type's number", line) for word in words], line
        elif match := _COST.fullmatch(content):
            claim = _written_claim(match[1], line)
        elif re.match(r"route(?![a-z])|[-+]?\d", content, re.IGNORECASE):
            raise InputError(f"expected a line such as 'Route #1: 3 1 2', got {quoted(content)}", line=line)
    if not routes:
        raise InputError("found no plan: expected lines such as 'Route #1: 3 1 2', a TOUR_SECTION or JSON")
    if types is not None and (len(types) != len(routes) or min(types) < 0):
        raise InputError(f"expected a type, from 0, for each of the {len(routes)} route(s)", line=types_line)
    return Plan.as_written(routes, types, instance.depots, claim)


def _from_tour(text: str, instance: Instance) -> Plan:
    """Closed tours of node numbers, each ended by -1. A tour may start anywhere and pass the depot again."""
    document = split(text)
    section = document.sections.get("TOUR_SECTION")
    if section is None:
        raise InputError("TOUR_SECTION must begin a line")
    words = list(islice(section.words(), _MAX_VISITS + 1))
    _require_visits(len(words))
    if odd := next((word for word in words if not re.fullmatch(r"-1|[0-9]{1,15}", word[0])), None):
        raise InputError(
            f"expected a node's number, got {quoted(odd[0])}", line=line_at(section.text, odd.start())
        )
    nodes = [int(word[0]) for word in words]
    places = _places_of_nodes({node for node in nodes if node != -1}, instance)
    if document.word("DIMENSION") == str(len(places)) and set(places) == set(range(1, len(places) + 1)):
        # LKH-3 gives each further vehicle a copy of the depot, numbered after the instance's own nodes.
        places |= dict.fromkeys(range(len(instance.names) + 1, len(places) + 1), 0)
    routes: Routes = []
    for ended, run in groupby(nodes, key=lambda node: node == -1):
        if not ended:
            tour = [places[node] for node in run]
            if 0 not in tour:
                raise InputError(
                    f"a tour leaves out the depot, {quoted(instance.names[0])}", line=section.line
                )
            tour = tour[tour.index(0) :] + tour[: tour.index(0)]
            routes += [list(sites) for is_site, sites in groupby(tour, key=bool) if is_site]
    if not routes:
        raise InputError("TOUR_SECTION lists no site", line=section.line)
    length = _TOUR_LENGTH.search(text)
    return Plan(routes, length and _written_claim(length[1], line_at(text, length.start())))


def _from_salesmen(text: str, heading: re.Match[str], instance: Instance) -> Plan:
    """LKH-3's MTSP_SOLUTION_FILE: "name, Cost: 0_265", a heading, and a line for each vehicle."""
    tours: dict[int, list[int]] = {}
    visits = 0
    for line, content in enumerate(
        text[heading.end() :].split("\n", _MAX_VISITS), line_at(text, heading.end())
    ):
        if match := _SALESMAN.fullmatch(content.strip()):
            words = match[1].split(maxsplit=_MAX_VISITS)
            _require_visits(visits := visits + len(words) + 1)
            tours[line] = [whole(word, "a node's number", line) for word in words]
        elif content.strip():
            raise InputError(
                f"expected a line such as '1 3 4 1 (#2)  Cost: 99', got {quoted(content)}", line=line
            )
    places = _places_of_nodes({node for tour in tours.values() for node in tour}, instance)
    for line, tour in tours.items():
        if not tour or places[tour[0]] != 0:
            raise InputError(f"the tour does not begin at the depot, {quoted(instance.names[0])}", line=line)
    stated = _PENALTY_AND_COST.search(text, 0, heading.start())
    claim = stated and _written_claim(stated[1], line_at(text, stated.start()))
    plan = Plan.as_written([[places[node] for node in tour] for tour in tours.values()], None, (0,), claim)
    if not plan.routes:
        raise InputError("the solution lists no site", line=line_at(text, heading.end()))
    return plan


def _places_of_nodes(nodes: set[int], instance: Instance) -> dict[int, int]:
    """TSPLIB's places are named by their node numbers. Any others are counted from the depot, as 1 or 0."""
    named = {name: place for place, name in enumerate(instance.names)}
    numbers = {str(node) for node in nodes}
    if numbers <= set(named) or numbers >= set(named):
        return {node: named.get(str(node), max(node, len(named))) for node in nodes}
    return {node: node - (0 not in nodes) for node in nodes}


def _from_json(saved: Any, instance: Instance) -> Plan:
    """What `--out plan.json` saves. Only "routes" is needed, and a bare list of routes will do."""
    saved = saved if isinstance(saved, dict) else {"routes": saved}
    if saved.get("format", FORMAT) != FORMAT:
        raise InputError(f"this release reads plans of format {FORMAT}, got {quoted(saved['format'])}")
    routes, types = saved.get("routes"), saved.get("route_types") or None
    if routes is None and "results" in saved:
        raise InputError("holds several plans; frontier --plan N --plan-out, or solve --out, saves one")
    if not (isinstance(routes, list) and all(isinstance(route, list) for route in routes)):
        raise InputError(
            f'"routes" must hold lists of site numbers, like [[1, 3], [2]]; got {quoted(routes)}'
        )
    _require_visits(sum(map(len, routes)))
    for site in (site for route in routes for site in route):
        if not _is_whole(site):
            raise InputError(f'"routes" must hold site numbers, got {quoted(site)}')
    if types is not None and not (
        isinstance(types, list)
        and len(types) == len(routes)
        and all(_is_whole(index) and index >= 0 for index in types)
    ):
        raise InputError(f'"route_types" must hold a number, from 0, for each route; got {quoted(types)}')
    warnings = []
    if saved.get("names") not in (None, list(instance.names)):
        warnings.append("the plan was saved for places with other names, or in another order")
    routes = [[int(site) for site in route] for route in routes]
    types = None if types is None else [int(index) for index in types]
    return Plan.as_written(routes, types, instance.depots, _saved_claim(saved), warnings)


def _is_whole(value: Any) -> bool:
    return type(value) is int or (type(value) is float and value.is_integer())


def _saved_claim(saved: dict[str, Any]) -> Claim | None:
    value, objective = saved.get("value"), saved.get("objective", "")
    if value is None:
        return None
    if type(value) not in (int, float) or not abs(value) < 1e300:
        raise InputError(f'"value" must be a finite number or null, got {quoted(value)}')
    if objective not in ("", *OBJECTIVES):
        raise InputError(f'"objective" must be one of {", ".join(OBJECTIVES)}; got {quoted(objective)}')
    return Claim(objective, value, _arithmetic_slack(value))


def _written_claim(word: str, line: int) -> Claim:
    """A cost is right if it is the true one rounded as written, unless that hides a real difference."""
    value = number(word, "the cost", line)
    digits, _, exponent = word.lower().partition("e")
    decimals = len(digits.partition(".")[2])
    if decimals == 0 or exponent:
        return Claim("cost", value, min(0.5, 1e-4 * abs(value)))
    return Claim("cost", value, max(0.5 * 0.1**decimals, _arithmetic_slack(value)))


def _arithmetic_slack(value: float) -> float:
    """Some published fractions were summed in single precision. A whole number has no such excuse."""
    return 0 if value == math.floor(value) else PROOF_TOLERANCE * abs(value)


def _require_visits(count: int) -> None:
    if count > _MAX_VISITS:
        raise InputError(f"the plan exceeds the limit of {_MAX_VISITS:,} visits or lines")
