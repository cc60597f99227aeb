"""Asks the subset DP and CBC for their answers to a problem."""

import math
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from reliefcore.arrays import Routes
from reliefcore.problem import Problem

DP, CBC = "the subset DP", "PuLP with CBC"

#: CBC proves nothing of this size, and the model would only take time and memory.
MOST_SITES = 100
#: CBC's proof is not believed if the largest time, weight or demand is this many times the smallest.
WIDEST = 1e5
#: CBC looks at its clock only now and then. It is killed this long after its limit.
_GRACE_SECONDS = 1.5


class Opinion(NamedTuple):
    """Without a doubt, this is a proof: the routes are optimal, or there are none and no plan exists."""

    source: str
    routes: Routes
    doubt: str | None = None


def ask_dp(problem: Problem) -> Opinion:
    from verify.dp import fits, optimum

    if not fits(problem):
        return Opinion(DP, [], f"{problem.sites} sites are too many for it")
    answer = optimum(problem)
    return Opinion(DP, [] if answer is None else answer[1])


def ask_cbc(problem: Problem, seconds: float) -> Opinion:
    import pulp

    from verify.crosscheck.pulp_model import PulpModel

    if problem.sites > (
        most := int(MOST_SITES / math.sqrt(len(problem.kinds)))
    ):  # each type has its own arcs
        return Opinion(CBC, [], f"{problem.sites} sites are past its limit of {most}")
    if (cbc := shutil.which(pulp.PULP_CBC_CMD.pulp_cbc_path) or shutil.which("cbc")) is None:
        return Opinion(CBC, [], "CBC is missing; install it with: pip install 'pulp>=3.3.1,<4'")
    deadline = time.monotonic() + seconds
    model = PulpModel(problem)
    if any(not model.into[site] or not model.out_of[site] for site in model.sites):
        return Opinion(CBC, [])  # no plan, and a row without a variable is more than CBC's reader can take
    try:
        _run(cbc, model.program, deadline)
    except subprocess.TimeoutExpired:
        return Opinion(CBC, [], "it ran out of time")
    except (OSError, subprocess.CalledProcessError) as error:
        return Opinion(CBC, [], f"CBC failed ({type(error).__name__})")

    # A run that timed out has the status "Optimal" too, or "Infeasible" if it was still preprocessing.
    # With no plan, its variables hold the relaxation's values.
    outcome = model.program.sol_status
    routes = model.routes() if outcome in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible) else []
    complete = outcome == pulp.LpSolutionOptimal or model.program.status == pulp.LpStatusInfeasible
    if not complete or time.monotonic() >= deadline:
        return Opinion(CBC, routes, "it ran out of time")
    return Opinion(
        CBC, routes, "the numbers are too wide for its proof to count" if _too_wide(problem) else None
    )


def _run(cbc: str, program: Any, deadline: float) -> None:
    """What PuLP's `solve` does, except that CBC does not outlive the deadline or a Ctrl-C."""
    import pulp

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        model, solution = str(Path(folder, "model.mps")), str(Path(folder, "solution.txt"))
        variables, variable_names, row_names, _ = program.writeMPS(model, rename=True)
        seconds = max(0.0, deadline - time.monotonic())
        limit = ["-sec", str(seconds), "-timeMode", "elapsed"] if math.isfinite(seconds) else []
        subprocess.run(
            [cbc, model, *limit, "-ratio", "0", "-solve", "-printingOptions", "all", "-solution", solution],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=seconds + _GRACE_SECONDS if limit else None,
            check=True,
        )
        reader = pulp.COIN_CMD(path=cbc, msg=False)
        status, values, *_, outcome = reader.readsol_MPS(
            solution, program, variables, variable_names, row_names
        )
    program.assignVarsVals(values)
    program.assignStatus(status, outcome)


def _too_wide(problem: Problem) -> bool:
    instance = problem.instance
    legs = instance.times[np.isfinite(instance.times)]
    used = [np.concatenate([legs, instance.service, instance.earliest])]
    if problem.has_types:
        ends = [legs[legs > 0].min(initial=legs.max()), legs.max()]
        used.append(
            np.ravel([[kind.fixed_cost, *(kind.unit_cost * np.array(ends))] for kind in problem.kinds])
        )
    if problem.objective == "minsum":
        used.append(np.append(instance.weights, problem.count_return))
    if problem.capacitated:
        used.append(instance.demands)
    return any(amounts.any() and amounts.max() > WIDEST * amounts[amounts > 0].min() for amounts in used)
