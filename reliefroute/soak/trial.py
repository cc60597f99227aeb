"""One problem of the soak: the exact methods against the dynamic program."""

import random
from typing import NamedTuple

from mipmodels.formulations import FORMULATIONS
from reliefcore.errors import InputError
from reliefcore.problem import Problem
from reliefcore.result import Result, Status
from reliefcore.run import PROOF_TOLERANCE
from reliefroute.batch.jobs import solver_failures, stop_if_asked
from reliefroute.soak.cases import soak_problem, soak_start
from reliefroute.soak.certifying import CERTIFICATES, certificate_faults, certify_hobbled
from reliefroute.soak.hobbling import HOBBLED, solve_hobbled
from reliefroute.solving import solve
from reliefroute.solving.methods import METHODS, Request
from verify.dp import optimum

#: The dynamic program adds the same terms in another order.
_ROUND_OFF = 1e-10
#: From this many sites on, `routes` solves each problem a second time without some of its shortcuts.
_HOBBLE_FROM = 8


class Trial(NamedTuple):
    seed: int
    methods: tuple[str, ...]
    most_sites: int = 7
    time_limit: float = 5
    least_sites: int = 1
    rules: str = "half"

    def command(self, method: str | None = None) -> str:
        """What repeats this trial."""
        methods = "routes" if method == HOBBLED else method or ",".join(self.methods)
        options = f"--methods {methods} --sites {self.most_sites} --time-limit {self.time_limit:g}"
        options += f" --least-sites {self.least_sites}" * (self.least_sites > 1)
        options += f" --rules {self.rules}" * (self.rules != "half")
        return f"reliefroute soak --seed {self.seed} --count 1 {options}"


class Verdict(NamedTuple):
    method: str
    #: "proven", "unproven" (honestly so) or "fault".
    kind: str
    detail: str = ""
    #: What repeats a fault.
    command: str = ""


def run_trial(trial: Trial) -> list[Verdict]:
    problem = soak_problem(trial.seed, trial.most_sites, trial.least_sites, trial.rules)
    value, routes = optimum(problem) or (None, [])
    kind, start = soak_start(trial.seed, problem, routes)
    verdicts = []
    for method in _methods_for(trial, problem):
        try:
            if method == HOBBLED:
                result = solve_hobbled(problem, trial.seed, trial.time_limit, start)
            elif method == CERTIFICATES:
                result = certify_hobbled(problem, trial.seed, trial.time_limit, start)
            else:
                result = solve(problem, method, trial.time_limit, start, threads=1, on_progress=stop_if_asked)
            faults = faults_of(problem, result, value) + certificate_faults(result.certificate, value)
        except Exception as error:
            faults = [f"raised {error!r}"]
        if faults:
            size = f"{problem.sites} sites, {problem.vehicles} vehicle(s)"
            case = ", ".join([problem.objective, size, *problem.rules, f"{kind} start"])
            verdicts.append(Verdict(method, "fault", f"{'; '.join(faults)} ({case})", trial.command(method)))
        elif result.status in (Status.OPTIMAL, Status.INFEASIBLE):
            verdicts.append(Verdict(method, "proven"))
        else:
            reason = "; ".join(result.warnings) or f"no reason given after {result.seconds:.1f} s"
            verdicts.append(Verdict(method, "unproven", f"seed {trial.seed}: {reason}"))
    return verdicts


def faults_of(problem: Problem, result: Result, best: float | None) -> list[str]:
    """What the result claims that the true optimum, `best`, contradicts. None says that there is no plan."""
    faults = solver_failures(result)
    if best is None:
        return faults + ["found a plan where the dynamic program has none"] * bool(result.routes)
    noise = 0 if problem.integral and best < 2**53 else _ROUND_OFF * best
    if result.status is Status.INFEASIBLE:
        faults.append(f"false infeasible: the optimum is {best!r}")
    if result.bound is not None and result.bound > best + noise:
        faults.append(f"invalid bound {result.bound!r}: the optimum is {best!r}")
    if result.value is not None:
        allowed = noise + (0 if problem.integral else PROOF_TOLERANCE * result.value)
        if result.status is Status.OPTIMAL and result.value > best + allowed:
            faults.append(f"false optimal {result.value!r}: the optimum is {best!r}")
        if result.value < best - noise:
            faults.append(f"its plan of {result.value!r} beats the dynamic program's {best!r}")
    return faults


def _methods_for(trial: Trial, problem: Problem) -> list[str]:
    """The Pyomo models cost far more than the rest, so one of those that fit is drawn for each problem."""
    models = [method for method in trial.methods if method in FORMULATIONS and _fits(method, problem)]
    drawn = [random.Random(trial.seed).choice(models)] if models else []
    hobbled = [HOBBLED] * ("routes" in trial.methods and problem.sites >= _HOBBLE_FROM)
    return [method for method in trial.methods if method not in FORMULATIONS] + hobbled + drawn


def _fits(method: str, problem: Problem) -> bool:
    try:
        METHODS[method].require_fit(problem, Request(method))
    except InputError:
        return False
    return True
