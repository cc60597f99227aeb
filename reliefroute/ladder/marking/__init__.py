"""`check_formulation`: a formulation against the dynamic program, on many small problems."""

from collections.abc import Iterable, Sequence

from mipmodels.formulations import FORMULATIONS, is_own
from mipmodels.formulations.own import is_model, name_of
from mipmodels.formulations.protocol import FormulationLike
from reliefcore.errors import InputError
from reliefcore.problem import OBJECTIVES, Problem
from reliefcore.validation import one_of, whole_number
from reliefroute.ladder.marking.problems import FEATURES, drawn_problems, simpler
from reliefroute.ladder.marking.trial import Examiner, OutOfTime, Refusal
from reliefroute.ladder.marking.verdict import FormulationCheck, Mistake
from reliefroute.namesakes import holding_our_names

__all__ = ["FEATURES", "FormulationCheck", "Mistake", "check_formulation"]


@holding_our_names()
def check_formulation(
    formulation: FormulationLike,
    objective: str | Sequence[str] = "minsum",
    features: str | Sequence[str] = (),
    *,
    most_sites: int = 5,
    count: int = 20,
    seed: int = 0,
    time_limit: float | None = 120,
    problems: Iterable[Problem] | None = None,
) -> FormulationCheck:
    """Solve small problems by the formulation as it is written, and show the smallest that it gets wrong.

    - `formulation`: a function from a problem to a Pyomo model, a `Formulation` or a name.
    - `objective`: one or several. Fleets vary, and legs may be 0, one-way or longer than a detour.
    - `features`: what else it claims to model, out of FEATURES, or "all".
    - `count`: how many problems of each size, from 1 site to `most_sites`.
    - `problems`: your own, in place of the drawn ones. They are tried from the smallest up, and not shrunk.
    """
    if not is_own(formulation):
        one_of("formulation", formulation, FORMULATIONS)
    objectives = [one_of("objective", each, OBJECTIVES) for each in _listed("objective", objective)]
    chosen = list(FEATURES) if features == "all" else _listed("features", features)
    chosen = [one_of("each of features", each, FEATURES) for each in chosen]
    if problems is None and is_model(formulation):
        raise InputError(
            "a built model fits one problem only; pass the function that builds it from a problem"
        )
    if problems is None:
        sizes = range(1, whole_number("most_sites", most_sites, 1) + 1)
        draw = whole_number("count", count, 1), whole_number("seed", seed, 0)
        cases, scope = (
            drawn_problems(objectives, chosen, sizes, *draw),
            _scope(objectives, chosen, most_sites),
        )
    else:
        cases, scope = iter(_by_size(problems)), "your problems"

    examiner, tried, refusals = Examiner(formulation, time_limit), 0, []
    mistake, complete = None, True
    try:
        for problem in cases:
            try:
                mistake = examiner.mistake_on(problem)
            except Refusal as refusal:
                refusals.append(str(refusal))
                continue
            tried += 1
            if mistake is not None:
                mistake = _shrunk(examiner, mistake) if problems is None else mistake
                break
    except OutOfTime:
        complete = False
    if complete and not tried:
        raise InputError(f"no problem was tried: {refusals[0] if refusals else 'there are none'}")
    return FormulationCheck(name_of(formulation), scope, tried, len(refusals), complete, mistake)


def _shrunk(examiner: Examiner, mistake: Mistake) -> Mistake:
    """Take each step to a simpler problem that the model still gets wrong, until there is none."""
    while True:
        for problem in simpler(mistake.problem):
            try:
                if (smaller := examiner.mistake_on(problem)) is not None:
                    mistake = smaller
                    break
            except Refusal:
                continue
            except OutOfTime:
                return mistake
        else:
            return mistake


def _listed(name: str, given: str | Sequence[str]) -> list[str]:
    if not isinstance(given, Iterable) or (name == "objective" and not given):
        raise InputError(f"{name} must be a name or a list of names; got {given!r:.80}")
    return [given] if isinstance(given, str) else list(given)


def _by_size(problems: Iterable[Problem]) -> list[Problem]:
    listed = list(problems) if isinstance(problems, Iterable) else [problems]
    if not all(isinstance(each, Problem) for each in listed):
        raise InputError(f"problems must be a list of Problem; got {problems!r:.80}")
    return sorted(listed, key=lambda problem: problem.sites)


def _scope(objectives: list[str], features: list[str], most_sites: int) -> str:
    return f"{', '.join(objectives)}; up to {most_sites} sites; features: {', '.join(features) or 'none'}"
