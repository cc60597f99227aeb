"""One problem: the model's own optimum beside the dynamic program's."""

import math
import traceback

from mipmodels.driver.unaided import Answer, solve_unaided
from mipmodels.formulations import write_model
from mipmodels.formulations.own import adopt, require_objective
from mipmodels.formulations.protocol import FormulationLike
from reliefcore.display import number
from reliefcore.errors import InputError
from reliefcore.problem import Problem
from reliefcore.run import Run
from reliefcore.validation import non_negative
from reliefroute.ladder.marking.verdict import Mistake
from verify.checker import check


class Refusal(Exception):
    """The formulation says that it does not take the problem."""


class OutOfTime(Exception):
    pass


class Examiner:
    def __init__(self, formulation: FormulationLike, time_limit: float | None) -> None:
        self.formulation = formulation
        self.seconds_left = math.inf if time_limit is None else non_negative("time_limit", time_limit)

    def mistake_on(self, problem: Problem) -> Mistake | None:
        from verify.dp import optimum

        best, plan = optimum(problem) or (None, [])  # off the clock, since it may have to be compiled
        run = Run(problem, self.seconds_left)
        try:
            cause, answer = self._fault(run, best)
        finally:
            self.seconds_left = run.seconds_left
        if cause is None:
            return None
        return Mistake(problem, cause, best, plan, *((answer.value, answer.x) if answer else (None, {})))

    def _fault(self, run: Run, best: float | None) -> tuple[str | None, Answer | None]:
        try:
            written = write_model(run.problem, self.formulation)
        except InputError as refusal:
            raise Refusal(refusal) from None
        except Exception as error:
            where = traceback.extract_tb(error.__traceback__)[-1]
            return f"building it raises {error!r}, in {where.name}, line {where.lineno}", None
        require_objective(model := adopt(run.problem, self.formulation, written))
        for presolve in (True, False):  # so that a slip of the solver's is not held against the model
            if (answer := solve_unaided(run, model, presolve)) is None:
                raise OutOfTime
            if (cause := _cause(run.problem, answer, best)) is None:
                break
        return cause, answer


def _cause(problem: Problem, answer: Answer, best: float | None) -> str | None:
    if answer.value == math.inf:
        return None if best is None else "it has no solution, although there is a plan"
    if answer.value == -math.inf:
        return "its objective can fall without end"
    if any(abs(share - 1) > 1e-4 for share in answer.x.values()):
        return "its x is not 0 or 1"
    verdict = check(problem, answer.routes, answer.types)
    if verdict.violations or verdict.value is None or best is None:
        return f"its solution is no plan: {'; '.join(verdict.violations[:3])}"
    if _differ(answer.value, verdict.value):
        return f"it values the plan {answer.routes} at {number(answer.value)}, not {number(verdict.value)}"
    if _differ(answer.value, best):
        return f"it rules out or overvalues every optimal plan, and settles for {answer.routes}"
    return None


def _differ(found: float, true: float) -> bool:
    """By more than a solver's tolerances explain, in a model with a big-M of reasonable size."""
    return abs(found - true) > 1e-4 * max(true, 10)
