"""What `reliefroute gap` prints and saves. It is apart from gap.py so that `--help` need not import it."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from reliefcore.display import number, percent
from reliefcore.readable import Readable
from reliefcore.result import headline
from reliefcore.validation import one_of
from reliefroute.batch.certificates import save_certificates
from reliefroute.batch.store import cache_folder, require_folder
from reliefroute.cli import exits, results
from reliefroute.cli.check import load_plan, say_judgement
from reliefroute.cli.options import ProblemOptions, SolverOptions
from reliefroute.cli.terminal import note, say, say_json, say_text, warn
from reliefroute.formats.atomic import require_writable, write_atomically
from reliefroute.formats.json_text import json_text
from reliefroute.gaps.folders import read_folder
from reliefroute.gaps.forms import FORMS, form_of
from reliefroute.gaps.gap import Gap
from reliefroute.gaps.judging import judge
from reliefroute.gaps.measuring import measure_gap, measure_gaps
from reliefroute.gaps.shipped import SHIPPED, SHIPPED_WORDS
from reliefroute.gaps.table import GapTable


@dataclass(frozen=True)
class Output:
    as_json: bool
    form: str | None
    path: Path | None
    certificates: Path | None = None
    by_problem: bool = False

    def require_usable(self, inputs: list[Path | None]) -> None:
        if self.form is not None:
            one_of("--format", self.form, FORMS)
        if self.path is not None:
            if not self._saves_json:
                form_of(self.path)
            results.require_apart([self.path], inputs)
            require_writable(self.path)
        if self.certificates is not None:
            require_folder(self.certificates)

    def certify(
        self, table: GapTable, time_limit: float, jobs: int | None = 1, scheduler: str | None = None
    ) -> None:
        if self.certificates is not None and not table.interrupted:
            once = {id(gap.result): gap.result for gap in table}.values()  # a problem's plans share a result
            solved = [result for result in once if result and not result.interrupted]
            save_certificates(solved, self.certificates, time_limit, jobs, scheduler, progress=True)

    def deliver(self, table: GapTable, saved: dict[str, Any], say_in_words: Callable[[], None]) -> None:
        shown = table.by_problem() if self.by_problem else table
        with exits.holding_ctrl_c():
            try:
                if self.path is not None and self._saves_json:
                    write_atomically(self.path, json_text(saved))
                elif self.path is not None:
                    shown.save(self.path)
            finally:
                if self.as_json:
                    say_json(saved)
                elif self.form is not None:
                    say_text(shown.render(self.form))
                elif self.by_problem:
                    say_text(str(shown))
                else:
                    say_in_words()

    @property
    def _saves_json(self) -> bool:
        return self.path is not None and self.path.suffix.lower() == ".json"


def one(
    file: Path,
    plan_file: Path,
    options: ProblemOptions,
    solving: SolverOptions,
    output: Output,
    shipped: bool,
) -> int:
    problem = options.load(file)
    plan = load_plan(plan_file, problem)
    judgement = judge(problem, plan)
    if judgement.broken_rules:
        refusal = judgement.to_dict() | {"plan_value": judgement.value, "plan_gap": None}
        say_json(refusal) if output.as_json else say_judgement(problem, judgement)
        return exits.FAILED
    warn(*judgement.violations)
    gap = measure_gap(
        problem,
        plan,
        lambda problem, start, **_: results.solve_watched(problem, solving, start=start),
        shipped=shipped,
        **asdict(solving),
    )
    assert gap.result is not None
    results.warn_of(gap.result)
    output.deliver(GapTable([gap]), gap.to_dict(), lambda: _say_gap(gap))
    output.certify(GapTable([gap]), solving.time_limit)
    return results.exit_status(gap.result)


def many(
    instances: Path,
    plans: Path,
    options: ProblemOptions,
    solving: SolverOptions,
    output: Output,
    batch: dict[str, Any],
) -> int:
    """A file that cannot be used costs its own row, and shows in the exit status."""
    gaps, warnings = read_folder(instances, plans, options.problem)
    warn(*warnings)
    if batch["folder"] is not None:
        note(f"solves are kept in {batch['folder']}")
    exits.stop_if_interrupted()
    table = measure_gaps(gaps, **asdict(solving), **batch, progress=True)
    output.deliver(table, table.to_dict(), lambda: say_text(str(table)))
    output.certify(table, solving.time_limit, batch["jobs"], batch["scheduler"])
    if table.interrupted:
        return exits.INTERRUPTED
    if any(gap.problem is None for gap in table):
        return exits.BAD_INPUT
    return exits.FAILED if any(gap.fault for gap in table) else exits.OK


def solves_folder(choice: str | None) -> Path | None:
    if choice is None:
        return cache_folder()
    return None if choice.lower() == "none" else Path(choice)


def _say_gap(gap: Gap) -> None:
    assert gap.problem is not None and gap.result is not None
    result = gap.result
    results.say_problem(gap.problem)
    say(f"your plan:  {Readable(gap.problem).objective(result.objective, gap.value)}")
    if gap.source == SHIPPED:
        say(f"best known: {headline(result)}")
        say(f"this is {SHIPPED_WORDS}; --no-shipped does that")
    else:
        say(f"best found: {headline(result)} ({result.method}, {result.seconds:.2f} s)")
    if gap.proven:
        size = f"{percent(gap.share)} above" if gap.share is not None else f"{number(gap.value)} above"
        say(
            "your plan is optimal" if gap.value == result.value else f"your plan is {size} the proven optimum"
        )
    elif gap.share is not None:
        say(f"your plan is {percent(gap.share)} above the bound; the optimum is not proven, so its true gap")
        say(f"lies between {percent(gap.share_above_best)} and that")
    else:
        say("there is no bound above 0 to measure from")
        say(f"your plan is {percent(gap.share_above_best)} above the best found")
