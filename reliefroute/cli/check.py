"""`reliefroute check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from reliefroute.cli import exits
from reliefroute.cli.options import AsJson, File, ProblemOptions
from reliefroute.cli.terminal import note, say, say_json, warn

if TYPE_CHECKING:
    from reliefcore.problem import Problem
    from reliefroute.formats.plan import Plan
    from reliefroute.gaps.judging import Judgement


def command(
    file: File,
    plan: Annotated[Path, Argument(metavar="PLAN", help="A .sol, .tour or .json file, or LKH-3's solution.")],
    options: ProblemOptions,
    as_json: AsJson = False,
) -> int:
    """Say whether a plan is feasible, and what its value is."""
    from reliefroute.gaps.judging import judge

    problem = options.load(file)
    judgement = judge(problem, load_plan(plan, problem))
    say_json(judgement.to_dict()) if as_json else say_judgement(problem, judgement)
    return exits.FAILED if judgement.violations else exits.OK


def load_plan(path: Path, problem: "Problem") -> "Plan":
    from reliefcore.review import plan_warnings
    from reliefroute.formats.plans import read_plan

    plan = read_plan(path, problem.instance)
    warn(*plan.warnings)
    if not plan.mismatches(problem):
        warn(*plan_warnings(problem, plan.routes, plan.types_in(problem)))
    if len(problem.kinds) > 1 and plan.route_types is None and not plan.depots:
        note("the plan does not say which vehicle drives each route, so each gets the one that suits it best")
    if plan.claim is not None and plan.claim.objective not in ("", problem.objective):
        stated = plan.claim.objective
        note(f"the plan states its {stated}; this is for {problem.objective} (see --objective)")
    return plan


def say_judgement(problem: "Problem", judgement: "Judgement") -> None:
    from reliefcore.display import count
    from reliefcore.readable import Readable
    from reliefroute.cli.results import say_problem
    from reliefroute.formats.plan_text import measure_lines

    say_problem(problem)
    say()
    if judgement.metrics:
        for line in [*measure_lines(problem, judgement.metrics), ""]:
            say(line)
    for violation in judgement.violations:
        say(f"  - {violation}")
    value = (
        ""
        if judgement.value is None
        else f", {Readable(problem).objective(problem.objective, judgement.value)}"
    )
    if judgement.broken_rules:
        say(f"failed: infeasible, {count(len(judgement.broken_rules), 'broken rule')}{value}")
    elif judgement.misstatement:
        say(f"failed: the routes are feasible{value}, but the stated value is wrong")
    else:
        say(f"passed: feasible{value}")
