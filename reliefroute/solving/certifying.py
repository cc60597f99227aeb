"""After a solve: prove its result again, in a form that anyone can check."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from mipmodels.certifying.options import Options
from reliefcore.display import number
from reliefcore.result import Progress, Result, Status
from reliefcore.run import PROOF_TOLERANCE, Run
from reliefroute.solving.conclusion import conclude
from reliefroute.solving.methods import METHODS, Method
from reliefroute.solving.preparation import compile_methods
from reliefroute.solving.supervision import supervise

if TYPE_CHECKING:
    from mipmodels.certifying.document import Proof

#: The share of the time limit that the solve itself may take, when a certificate is to follow.
SOLVING_SHARE = 0.5
#: A plan that is not proven optimal first gets some search, since the prover is slow at finding better ones.
_FEW_SITES, _SEARCHING_SHARE = 16, 0.05

_KERNELS = Method(lambda run, request: None, kernels=("mipmodels.certifying.warm_up",))


def certified(
    result: Result,
    time_limit: float,
    on_progress: Callable[[Progress], None] | None = None,
    on_compile: Callable[[], None] | None = None,
    options: Options | None = None,
) -> Result:
    """The result with the best certificate that this many more seconds allow. Its plan is never worse."""
    from mipmodels.certifying.cores import has_use_for_core
    from mipmodels.certifying.document import certificate, too_large
    from mipmodels.certifying.proving import Prover

    problem = result.problem
    assert problem is not None
    if cause := "the solve was interrupted" if result.interrupted else too_large(problem):
        return replace(result, warnings=[*result.warnings, f"there is no certificate: {cause}"])
    run = Run(problem, time_limit)
    run.offer(result.routes, result.route_types)
    prover, given = Prover(run, _search, options or Options()), run.value
    in_doubt = result.status in (Status.FEASIBLE, Status.UNKNOWN) and problem.sites > _FEW_SITES
    methods = [_KERNELS, *[METHODS["search"]] * (in_doubt or has_use_for_core(problem))]

    def work() -> None:
        if in_doubt:
            _search(run, 20 * problem.sites**2, _SEARCHING_SHARE * time_limit)
        prover.prove()

    def watch(now: Progress) -> None:
        if on_progress is not None:
            on_progress(Progress(result.seconds + now.seconds, now.value, result.bound))

    interrupted = supervise(run, work, lambda: compile_methods(run, methods, on_compile), watch)
    proof = prover.best
    faults = [warning.replace("the solver", "the certifying prover") for warning in run.warnings]
    if interrupted or faults:
        proof = proof._replace(shortfall="it was interrupted" if interrupted else "it failed")
    if run.value < given:
        faults.append("the plan was found while certifying, not by the method")
    if result.status is not Status.INFEASIBLE or run.routes:
        # The solve's own bound stands unless a better plan has disproved it.
        own = result.bound if result.bound is not None and result.bound <= run.value else 0
        run.raise_bound(max(own, proof.bound))
    else:
        run.raise_bound(math.inf)
    final = conclude(run)
    value = math.inf if final.value is None else final.value
    has_content = bool(final.routes) or proof.bound > 0
    return replace(
        result,
        **{name: getattr(final, name) for name in _OF_THE_PLAN},
        seconds=result.seconds + final.seconds,
        interrupted=interrupted,
        warnings=[*result.warnings, *faults, *_shortfall(value, proof, problem.integral)],
        certificate=certificate(problem, final.routes, final.route_types, value, proof)
        if has_content
        else None,
    )


_OF_THE_PLAN = ("status", "value", "bound", "routes", "route_types", "arrivals", "metrics")


def _shortfall(value: float, proof: "Proof", whole: bool) -> list[str]:
    if proof.bound >= value or (not whole and proof.bound >= value * (1 - PROOF_TOLERANCE)):
        return []
    if value == math.inf and proof.bound == 0:
        return [f"there is no certificate: {proof.shortfall}"]
    return [f"the certificate proves only the bound {number(proof.bound)}: {proof.shortfall}"]


def _search(run: Run, iterations: int, seconds: float | None = None) -> None:
    from heuristics.search import run_search

    run_search(run, seconds, iterations)
