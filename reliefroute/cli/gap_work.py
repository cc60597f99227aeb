"""What `reliefroute gap` does once it runs."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import platformdirs

from reliefcore.display import number, percent
from reliefcore.errors import InputError
from reliefcore.result import headline
from reliefcore.validation import one_of
from reliefroute.cli import exits, results
from reliefroute.cli.check import load_plan, say_judgement
from reliefroute.cli.options import ProblemOptions, SolverOptions
from reliefroute.cli.terminal import note, say, say_json, say_text, warn
from reliefroute.formats.atomic import require_writable, write_atomically
from reliefroute.formats.json_text import json_text
from reliefroute.formats.plans import read_plan
from reliefroute.gaps.gap import Gap
from reliefroute.gaps.judging import judge
from reliefroute.gaps.measuring import measure_gaps
from reliefroute.gaps.pairing import Pair, pair_files
from reliefroute.gaps.table import FORMS, GapTable, form_of
from reliefroute.version import __version__


@dataclass(frozen=True)
class Output:
    as_json: bool
    form: str | None
    path: Path | None

    def require_usable(self, inputs: list[Path | None]) -> None:
        if self.form is not None:
            one_of("--format", self.form, FORMS)
        if self.path is not None:
            if not self._saves_json:
                form_of(self.path)
            results.require_apart([self.path], inputs)
            require_writable(self.path)

    def deliver(self, table: GapTable, saved: dict[str, Any], say_in_words: Callable[[], None]) -> None:
        with exits.holding_ctrl_c():
            try:
                if self.path is not None and self._saves_json:
                    write_atomically(self.path, json_text(saved))
                elif self.path is not None:
                    table.save(self.path)
            finally:
                if self.as_json:
                    say_json(saved)
                elif self.form is not None:
                    say_text(table.render(self.form))
                else:
                    say_in_words()

    @property
    def _saves_json(self) -> bool:
        return self.path is not None and self.path.suffix.lower() == ".json"


def one(file: Path, plan_file: Path, options: ProblemOptions, solving: SolverOptions, output: Output) -> int:
    problem = options.load(file)
    plan = load_plan(plan_file, problem)
    judgement = judge(problem, plan)
    if judgement.broken_rules:
        refusal = judgement.to_dict() | {"plan_value": judgement.value, "plan_gap": None}
        say_json(refusal) if output.as_json else say_judgement(problem, judgement)
        return exits.FAILED
    warn(*judgement.violations)
    result = results.solve_watched(problem, solving, start=plan.routes)
    gap = Gap(
        problem.instance.name, problem, plan.routes, judgement.value, result, remarks=judgement.violations
    )
    saved = result.to_dict() | {"plan_value": gap.value, "plan_gap": gap.share}
    saved["warnings"] = [*result.warnings, *plan.warnings, *judgement.violations]
    results.warn_of(result)
    output.deliver(GapTable([gap]), saved, lambda: _say_gap(gap))
    return results.exit_status(result)


def many(
    instances: Path,
    plans: Path,
    options: ProblemOptions,
    solving: SolverOptions,
    output: Output,
    batch: dict[str, Any],
) -> int:
    """A file that cannot be used costs its own row, and shows in the exit status."""
    pairs, strays = pair_files(instances, plans)
    warn(*strays)
    gaps, refusals = [], []
    for pair in pairs:
        try:
            gaps.append(_read(pair, options))
        except InputError as refusal:
            refusals.append(refusal)
            gaps.append(Gap(pair.name, fault=str(refusal)))
    if len(refusals) == len(pairs):
        raise refusals[0]
    warn(*map(str, refusals))
    if batch["folder"] is not None:
        note(f"solves are kept in {batch['folder']}")
    exits.stop_if_interrupted()
    table = measure_gaps(gaps, **asdict(solving), **batch, progress=True)
    output.deliver(table, table.to_dict(), lambda: say_text(str(table)))
    if table.interrupted:
        return exits.INTERRUPTED
    return exits.BAD_INPUT if refusals else exits.FAILED if any(gap.fault for gap in table) else exits.OK


def solves_folder(choice: str | None) -> Path | None:
    """By default the user's cache, apart for each release, and nowhere if that cannot be written."""
    if choice is not None:
        return None if choice.lower() == "none" else Path(choice)
    folder = platformdirs.user_cache_path("reliefroute") / f"solves-{__version__}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        require_writable(folder / "trial")
    except (OSError, InputError):
        return None
    return folder


def _read(pair: Pair, options: ProblemOptions) -> Gap:
    problem = options.problem(pair.instance)
    return Gap.of_plan(pair.name, problem, read_plan(pair.plan, problem.instance))


def _say_gap(gap: Gap) -> None:
    assert gap.problem is not None and gap.result is not None
    result = gap.result
    results.say_problem(gap.problem)
    say(f"your plan:  {result.objective} {number(gap.value)}")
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
