"""What each column of a fleet table holds."""

import re

from reliefroute.formats.loads import LOAD_WORDS
from reliefroute.formats.names import words
from reliefroute.formats.units import symbol

_VEHICLE = "(vehicles?|trucks?)"
#: Each is the whole of a heading's words, joined, without its units and what stands in brackets.
_ROLES = {
    "name": f"{_VEHICLE}?(name|type|id|model|class|label)|vehicletypename|typename|vehicle|truck|nom|nombre",
    "count": f"{_VEHICLE}?(count|quantity|qty|available)|(number|num|no|n)(of)?({_VEHICLE}|available)"
    "|number|vehicles|trucks|units|n|anzahl|cantidad",
    "depot": "(home|start|starting)?(depot|base|warehouse|hub)(name|id)?|home|basedat|location",
    "capacity": "(vehicle|load|weight|volume|max)?(capacity|payload)(weight|volume)?"
    "|max(load|weight|volume)|load|cap|capacite|capacidad|kapazitat",
    "max_stops": "(max|most)?(stops|sites|visits)(per(route|trip|vehicle))?|stoplimit",
    "max_duration": "(max)?(route|shift|working)?duration|(max)?shift(length|time|limit)?"
    "|(max(route|working)?|working)time|timelimit",
    "fixed_cost": "fixed(costs?)?|(cost|price)per(vehicle|truck|trip|route|use)|(hire|daily)(cost|rate)",
    "unit_cost": "(unit|variable|travel|running|distance|unitdistance)costs?"
    "|(cost|price|rate)per(unit)?(distance)?",
}
_FILLERS = {"in", "usd", "eur", "gbp", "chf", "each"}

#: What a heading may ask for that the problem does not model.
UNMODELLED = {
    "a speed for each type of vehicle": r"\b(speed|kmh|kph|mph)\b",
    "a limit on distance beside the duration": r"\b(range|max(imum)? (distance|dist|km|length))\b",
    "reloads": r"\b(reloads?|trips|multi ?trip)\b",
    "hours for each type of vehicle (a depot's window sets them)": (
        r"\b((start|end|departure|return) time|shift (start|end)|earliest|latest|available (from|until|to)"
        r"|tw|window|breaks?)\b|^(start|end)$"
    ),
    "ending at another depot": r"\b(end|return|finish) (depot|location|base)\b",
    "sites that only some vehicles may serve": r"\b(skills?|allowed|restrictions?)\b",
}


def fleet_columns(headings: list[str]) -> dict[str, list[int]]:
    """Names alone make no fleet, unless they are those of vehicles."""
    found: dict[str, list[int]] = {}
    for column, heading in enumerate(headings):
        if role := _role(heading):
            found.setdefault(role, []).append(column)
    return {} if found.keys() <= {"name"} else found


def unmodelled(heading: str) -> str | None:
    text = " ".join(words(heading[:200]))
    return next((rule for rule, sign in UNMODELLED.items() if re.search(sign, text)), None)


def _role(heading: str) -> str | None:
    own = words(re.sub(r"[(\[][^()\[\]]*[)\]]", " ", heading[:200].replace("/", " per ")))
    own = ["max" if word == "maximum" else word for word in own]
    if own in (["max", "hours"], ["working", "hours"], ["hours"], ["max", "minutes"]):
        return "max_duration"
    if own[-2:] == ["per", "day"] and own[0] in ("cost", "price", "rate"):
        return "fixed_cost"
    if set(own) & LOAD_WORDS:  # "capacity kg" or "max pallets", but not "cost per kg"
        key = "".join(word for word in own if word not in LOAD_WORDS | _FILLERS)
        return "capacity" if key in ("", "max") or re.fullmatch(_ROLES["capacity"], key) else None
    key = "".join(word for word in own if word not in _FILLERS and not symbol(word))
    return next((role for role, keys in _ROLES.items() if re.fullmatch(keys, key)), None)
