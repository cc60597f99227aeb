"""The values of options that are more than a name or a number."""

import math
from typing import Any, NamedTuple

from typer.core import TyperCommand

from reliefcore.errors import InputError


class CostLimit(NamedTuple):
    """At most one of the two is set."""

    amount: float | None = None
    percent: float | None = None


def assignments(option: str, given: list[str] | None, example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for assignment in given or []:
        name, sign, value = (part.strip() for part in assignment.partition("="))
        if not sign:
            raise InputError(f"{option} takes a name and a value, as in {example}; got {assignment!r}")
        if found.setdefault(name.lower(), value) != value:
            raise InputError(f"{option} sets {name} twice")
    return found


def capacity(given: str | None) -> float | None:
    if given is None:
        return None
    try:
        return math.inf if given.lower() == "none" else float(given)
    except ValueError:
        raise InputError(f"--capacity must be a number or none, got {given!r}") from None


def cost_limit(given: str | None) -> CostLimit:
    """A number, "105%" of the least cost, or "+5%", which is the same."""
    text = (given or "none").strip()
    if given != "" and text.lower() == "none":
        return CostLimit()
    try:
        value = float(text.removesuffix("%"))
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise InputError(f"--max-cost must be a number of at least 0, or a share such as 105%; got {given!r}")
    return CostLimit(percent=value + 100 * text.startswith("+")) if text.endswith("%") else CostLimit(value)


def closures(given: list[str] | None) -> list[tuple[str, str]]:
    """The names of --closed, as `PairedCommand` leaves them."""
    names = given or []
    if len(names) % 2 or "" in names:
        raise InputError('--closed takes two names, as in --closed Hub "Old Town"')
    return list(zip(names[::2], names[1::2], strict=True))


class PairedCommand(TyperCommand):
    """Typer has no option that both takes two values and repeats, so --closed A B is passed on as two."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        rest, spelt_out = list(args), []
        while rest and rest[0] != "--":
            option, sign, first = rest[0].partition("=")
            if option != "--closed":
                spelt_out.append(rest.pop(0))
                continue
            rest[:1] = [first] if sign else []
            for _ in range(2):
                spelt_out += [option, rest.pop(0) if rest and not rest[0].startswith("--") else ""]
        return super().parse_args(ctx, [*spelt_out, *rest])
