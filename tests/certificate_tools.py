"""What the tests of the certifying prover and of its checker share."""

import json
import math
from pathlib import Path

import reliefroute as rr
from mipmodels.certifying.document import certificate
from mipmodels.certifying.options import Options
from mipmodels.certifying.proving import Prover
from reliefcore.run import Run

SAMPLES = Path(__file__).parent / "verify/certificates"
#: With these, even a small proof needs branches, or pairs and cuts.
HOBBLED = [
    Options(),
    Options(remembers=False, cuts=False, searches_early=False),
    Options(remembers=False, cuts=False, lists_early=False),
    Options(remembers=False, searches_early=False),
]


def five_sites():
    return json.loads((SAMPLES / "five-sites.json").read_text())


def certify(problem, routes=(), options=HOBBLED[0], search=lambda run, iterations: None):
    """The prover alone, and its certificate as it comes back from a file."""
    run = Run(problem)
    run.offer(routes)
    prover = Prover(run, search, options)
    prover.prove()
    return json.loads(json.dumps(certificate(problem, run.routes, run.route_types, run.value, prover.best)))


def problem_of(certificate):
    def filled(number):
        return math.inf if number is None else number

    given = certificate["problem"]
    instance = rr.Instance.from_matrix(
        [list(map(filled, row)) for row in given["times"]],
        **{name: given[name] for name in ("demands", "weights", "service", "earliest", "depots")},
        latest=list(map(filled, given["latest"])),
    )
    terms = ("objective", "vehicles", "count_return", "open_routes", "max_cost")
    types = [rr.VehicleType(**each) for each in given["vehicle_types"]]
    return rr.Problem(instance, **{name: given[name] for name in terms}, vehicle_types=types)


def claiming(certificate, bound):
    """The same steps, said to prove another bound. Without a plan, only the proof can object."""
    proof = certificate["proof"] | {"exceeds": bound}
    return certificate | {"routes": [], "route_types": [], "value": None, "bound": bound, "proof": proof}
