"""What `reliefroute frontier` prints and saves. It is apart so that `--help` need not import it."""

from dataclasses import dataclass
from pathlib import Path

from reliefcore.display import count
from reliefcore.errors import InputError
from reliefcore.problem import Problem
from reliefcore.readable import Readable
from reliefcore.review import problem_warnings
from reliefcore.text import printable
from reliefroute.cli.outputs import Outputs
from reliefroute.cli.results import require_apart, say_obstacles, say_problem
from reliefroute.cli.terminal import say, say_json, say_table, warn
from reliefroute.formats.atomic import require_writable, write_atomically
from reliefroute.formats.json_text import json_text
from reliefroute.formats.plan_text import plan_lines
from reliefroute.tradeoffs.curve import Curve, parse_choice
from reliefroute.tradeoffs.frontier import Frontier


@dataclass(frozen=True)
class Delivery:
    #: Its `plans` are for the plan that `choice` names.
    outputs: Outputs
    out: Path | None
    choice: str | None
    as_json: bool

    def require_usable(self, problem: Problem, inputs: list[Path | None]) -> None:
        if self.choice is not None:
            parse_choice(self.choice)
        elif self.outputs.plans:
            raise InputError("--plan-out needs --plan, to say which plan: a number, or a budget such as 105%")
        if self.out is not None:
            if self.out.suffix.lower() != ".json":
                raise InputError(
                    "a frontier fits only in .json; --plan N --plan-out saves one plan", self.out
                )
            require_apart([self.out, *self.outputs.plans, self.outputs.plot, self.outputs.report], inputs)
            require_writable(self.out)
        self.outputs.require_usable(problem, inputs)

    def deliver(self, front: Frontier) -> None:
        """The frontier is saved, printed and drawn even if the chosen plan turns out not to be on it."""
        curve, worth_saving = Curve.of(front), bool(front.results) or not front.interrupted
        warn(*(warning for warning in front.warnings if warning not in problem_warnings(curve.problem)))
        try:
            if self.out is not None and worth_saving:
                write_atomically(self.out, json_text(front.to_dict()))
        finally:
            say_json(front.to_dict()) if self.as_json else _say_frontier(front, curve)
        chosen = None
        try:
            if self.choice is not None and front.results:
                chosen = curve.choose(self.choice)
                self._deliver_plan(front, chosen)
        finally:
            self._draw(curve)
            self.outputs.write_report(front, worth_saving, plan=chosen)

    def _deliver_plan(self, front: Frontier, at: int) -> None:
        self.outputs.save(front.results[at])
        for line in [] if self.as_json else ["", f"Plan {at + 1}", *plan_lines(front.results[at])]:
            say(line)

    def _draw(self, curve: Curve) -> None:
        if self.outputs.plot is None:
            return
        if not curve.results:
            warn(f"there is no plan, so {self.outputs.plot} was not drawn")
            return
        from reliefroute.plots.images import save_frontier

        title = "\n".join(map(printable, [curve.problem.instance.name, *curve.sentences()]))
        save_frontier(curve, title, self.outputs.plot, marked=curve.highlights)


def _say_frontier(front: Frontier, curve: Curve) -> None:
    say_problem(curve.problem)
    say()
    if front.results:
        say_table(curve.table(), left=[6])
        for line in ["", *curve.sentences()]:
            say(line)
    say_obstacles(front.warnings)
    say(curve.proof())
    label = Readable(curve.problem).label(front.objective)
    verdict = "complete" if front.complete else "not complete"
    say(f"cost against {label}: {count(len(front.results), 'plan')}, {verdict} ({front.seconds:.2f} s)")
