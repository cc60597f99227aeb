"""Certificates in the soak: an honest one must be accepted, and no false claim may be."""

import math
import random
from typing import Any

from mipmodels.certifying.options import Options
from reliefcore.problem import Problem
from reliefcore.result import Result
from reliefcore.run import Run
from reliefroute.batch.jobs import stop_if_asked
from reliefroute.solving.certifying import certified
from reliefroute.solving.conclusion import conclude
from reliefroute.solving.starts import Start
from verify.certificates.checking import verify_certificate

CERTIFICATES = "certificates"


def certify_hobbled(problem: Problem, seed: int, time_limit: float, start: Start) -> Result:
    """The certifying prover alone, from a given plan or none, with some shortcuts taken away at random."""
    run, draw = Run(problem), random.Random(seed)
    if isinstance(start, list):
        run.offer(start)
    options = Options(*(draw.random() < 0.6 for _ in Options._fields))
    return certified(conclude(run), time_limit, stop_if_asked, options=options)


def certificate_faults(certificate: dict[str, Any] | None, best: float | None) -> list[str]:
    """`best` is the true optimum, or None if there is no plan."""
    if certificate is None:
        return []
    if not (verdict := verify_certificate(certificate)).valid:
        return [f"its certificate was refused: {verdict.reason}"]
    if best is None or certificate["proof"] is None:
        return []
    # The same steps, now said to rule out the optimum too. Without routes, only the proof can object.
    beyond = math.nextafter(best * (1 + 1e-9), math.inf)
    proof = certificate["proof"] | {"exceeds": beyond}
    forged: dict[str, Any] = certificate | {
        "routes": [],
        "route_types": [],
        "value": None,
        "bound": beyond,
        "proof": proof,
    }
    return [f"the checker accepted the false bound {beyond!r}"] * verify_certificate(forged).valid
