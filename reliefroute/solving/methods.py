"""The table of methods. Each imports its own machinery, so that none waits for another's libraries."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from heuristics.scope import is_plain
from mipmodels.formulations import FORMULATIONS
from reliefcore.problem import Problem
from reliefcore.run import Run
from reliefroute.solving.packages import CUTTING, LATENCY, PROVERS, ROUTES

_RULED_SEARCH = "heuristics.search.ruled"
_SEARCHES = ("heuristics.search", _RULED_SEARCH)


@dataclass(frozen=True)
class Request:
    """What the caller asked for, beyond what the Run holds."""

    method: str
    solver: str = "highs"
    iterations: int | None = None
    cold: bool = False


@dataclass(frozen=True)
class Method:
    solve: Callable[[Run, Request], None]
    #: The heuristic that gives the start when the caller names none.
    start: str | None = None
    #: Raises InputError for a problem that the method cannot take.
    require_fit: Callable[[Problem, Request], None] = lambda problem, request: None
    #: Modules whose `compile_kernels` runs before the clock starts.
    kernels: tuple[str, ...] = ()
    #: Those of the provers among them that a problem needs.
    provers: Callable[[Problem], tuple[str, ...]] | None = None

    def compile(self, problem: Problem | None = None, with_rules: bool = False) -> None:
        """Compile or load the kernels for this problem, or else for any, by default any without rules."""
        provers = PROVERS if problem is None or self.provers is None else self.provers(problem)
        unneeded = {module for module in PROVERS if module not in provers}
        if problem is not None:
            unneeded |= {_RULED_SEARCH} if is_plain(problem) else {"heuristics.search", "heuristics.tidy"}
        elif not with_rules:
            unneeded.add(_RULED_SEARCH)
        for module in self.kernels:
            if module not in unneeded:
                import_module(module).compile_kernels()


def _auto(run: Run, request: Request) -> None:
    from reliefroute.solving.auto import solve_auto

    solve_auto(run, request.cold)


def _auto_provers(problem: Problem) -> tuple[str, ...]:
    from reliefroute.solving.provers import provers_for

    return provers_for(problem)


def _paper(run: Run, request: Request) -> None:
    from heuristics.paper import run_paper

    run_paper(run)


def _without_rules(problem: Problem, request: Request) -> None:
    problem.require_no_rules(request.method)


def _search(run: Run, request: Request) -> None:
    from heuristics.search import run_search

    run_search(run, iterations=request.iterations)


def _routes(run: Run, request: Request) -> None:
    from reliefroute.solving.provers import prove_over_routes

    prove_over_routes(run)


def _routes_provers(problem: Problem) -> tuple[str, ...]:
    from reliefroute.solving.provers import over_routes

    return over_routes(problem)


def _dp(run: Run, request: Request) -> None:
    from verify.dp import solve_dp

    solve_dp(run)


def _dp_fits(problem: Problem, request: Request) -> None:
    from verify.dp import require_fit

    require_fit(problem)


def _formulation(run: Run, request: Request) -> None:
    from mipmodels.driver import solve_formulation

    solve_formulation(run, request.method, request.solver)


def _formulation_fits(problem: Problem, request: Request) -> None:
    from mipmodels.driver import require_fit

    require_fit(problem, request.method, request.solver)


METHODS = {
    "auto": Method(_auto, kernels=(*_SEARCHES, "heuristics.tidy", *PROVERS), provers=_auto_provers),
    "paper": Method(_paper, require_fit=_without_rules, kernels=("heuristics.paper",)),
    "search": Method(_search, kernels=_SEARCHES),
    **{name: Method(_formulation, "search", _formulation_fits) for name in FORMULATIONS},
    "bard": Method(_formulation, "paper", _formulation_fits),
    "cuts": Method(_formulation, "search", _formulation_fits, kernels=(CUTTING,)),
    "routes": Method(_routes, "search", kernels=(ROUTES, LATENCY), provers=_routes_provers),
    "dp": Method(_dp, require_fit=_dp_fits, kernels=("verify.dp",)),
}
