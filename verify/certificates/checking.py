"""The verdict on a certificate: the plan, then the proof, then whether the proof reaches the bound."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from verify.certificates.model import Model
from verify.certificates.reading import Refusal, items, limit, load, members, record, shown, whole
from verify.certificates.statement import TOLERANCE, Statement
from verify.certificates.steps import Steps
from verify.certificates.watch import OutOfTime, Watch, has_numba

FORMAT = 1
MOST_STEPS = 1_000_000
#: Up to this many sites, plain Python is done before Numba has loaded.
_FEW_SITES = 12


@dataclass(frozen=True)
class Verdict:
    valid: bool
    #: No plan is worth less; `math.inf` if there is no plan. None unless the certificate is valid.
    bound: float | None
    #: What is proven, or what fails and where.
    reason: str
    #: False if it is no certificate at all, as opposed to one that does not prove its claim.
    readable: bool = True
    seconds: float = 0.0

    def __bool__(self) -> bool:
        return self.valid


def verify_certificate(
    certificate: Any,
    time_limit: float | None = None,
    *,
    on_progress: Callable[[str], None] | None = None,
    numba: bool | None = None,
    about: dict[str, Any] | None = None,
) -> Verdict:
    """Check a certificate, given as a dict or as the path of a file. A bad one never raises.

    One that is not checked within `time_limit` seconds is not valid. `on_progress` gets a line of text a few
    times a second. `numba` says whether to compile the hot loops; None does for all but tiny problems.
    With `about`, the certificate's `problem` must be the same.
    """
    watch, readable = Watch(time_limit, on_progress), False
    try:
        given = load(certificate) if isinstance(certificate, str | os.PathLike) else certificate
        if isinstance(given, dict) and (type(given.get("format")) is not int or given["format"] != FORMAT):
            raise Refusal(f"this checker reads format {FORMAT}, got {shown(given.get('format'))}")
        fields = ("format", "problem", "routes", "value", "bound", "proof")
        given = record("the certificate", given, fields, ["route_types"])
        problem = Statement(given["problem"])
        value, bound = limit("value", given["value"]), limit("bound", given["bound"])
        readable, watch.doing = True, "the problem"
        if differing := [key for key in about or () if about and about[key] != given["problem"][key]]:
            raise Refusal(
                f"the certificate is about another problem, which differs in {', '.join(differing)}"
            )
        watch.doing = "the plan"
        _check_plan(problem, given, value, bound)
        if bound != 0:  # nothing in a problem is negative
            watch.compiles = (len(problem.sites) > _FEW_SITES if numba is None else numba) and has_numba()
            _check_proof(problem, given["proof"], bound, watch)
        proven, reason = math.inf if bound is None else bound, _claim(problem.objective, value, bound)
    except Refusal as refusal:
        proven, reason = None, f"{watch.doing}: {refusal}" if readable else str(refusal)
    except OutOfTime:
        proven, reason = None, f"{watch.doing}: the time limit ended before the check did"
    except MemoryError:
        proven, reason = None, f"{watch.doing}: the memory ran out before the check ended"
    return Verdict(proven is not None, proven, reason, readable, time.monotonic() - watch.began)


def _check_plan(problem: Statement, given: dict[str, Any], value: float | None, bound: float | None) -> None:
    sites = set(problem.sites)
    routes = [members("a route", each, sites, 0) for each in items("routes", given["routes"], 0, len(sites))]
    types = items("route_types", given.get("route_types", [0] * len(routes)), len(routes), len(routes))
    types = [whole("each of route_types", each, 0, len(problem.types) - 1) for each in types]
    if value is None:
        if routes:
            raise Refusal("there are routes, but no value")
        return
    used = [at for at, route in enumerate(routes) if route]
    exact = problem.value([routes[at] for at in used], [types[at] for at in used])
    round_off = 0 if problem.grain().denominator == 1 and exact < 2**53 else exact * TOLERANCE
    if abs(exact - Fraction(value)) > round_off:
        raise Refusal(f"the routes are worth {float(min(exact, Fraction(10**308))):.15g}, not {shown(value)}")
    if bound is None or bound > value:
        raise Refusal("the routes are worth less than the bound")


def _check_proof(problem: Statement, proof: Any, bound: float | None, watch: Watch) -> None:
    watch.doing = "the proof"
    proof = record("it", proof, ("exceeds", "sites", "shifts", "count_stops", "steps"))
    steps, model = items("steps", proof["steps"], 0, MOST_STEPS), Model(problem, proof, watch)
    if model.exceeds is not None:
        grain = problem.grain()
        if bound is None or Fraction(bound) > (Fraction(model.exceeds) // grain + 1) * grain:
            raise Refusal(f"that every plan exceeds {shown(model.exceeds)} is not enough for the bound")
    cases = Steps(model, watch)
    for number, step in enumerate(steps, 1):
        watch.doing = f"step {number} of {len(steps)}"
        watch.tick()
        cases.take(step)
    watch.doing = "the proof"
    if cases.open:
        raise Refusal(f"it ends with {len(cases.open)} case(s) still open")


def _claim(objective: str, value: float | None, bound: float | None) -> str:
    if bound is None:
        return "no plan exists"
    if value is None:
        return f"no plan has a {objective} below {shown(bound)}"
    if value == bound:
        return f"the plan's {objective} of {shown(value)} is optimal"
    near = (
        ", so it is optimal to one part in a million"
        if Fraction(value) - Fraction(bound) <= Fraction(value) / 10**6
        else ""
    )
    return f"the plan's {objective} is {shown(value)}, and no plan's is below {shown(bound)}{near}"
