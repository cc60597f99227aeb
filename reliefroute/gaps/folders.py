"""The gaps of a folder of plans."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from reliefcore.errors import InputError
from reliefcore.problem import Problem
from reliefroute.formats.plans import read_plan
from reliefroute.gaps.gap import Gap
from reliefroute.gaps.measuring import measure_gaps
from reliefroute.gaps.pairing import pair_files
from reliefroute.gaps.table import GapTable


def measure_folder(
    instances: str | PathLike[str],
    plans: str | PathLike[str],
    read_problem: Callable[[Path], Problem],
    **settings: Any,
) -> GapTable:
    """Pair plans with instances by name, and measure each plan's gap.

    `read_problem` turns an instance's file into its problem, as `lambda path: Problem(read(path), "cost")`
    does. The `settings` are those of `benchmark`.
    """
    gaps, warnings = read_folder(Path(instances), Path(plans), read_problem)
    return replace(measure_gaps(gaps, **settings), warnings=warnings)


def read_folder(
    instances: Path, plans: Path, read_problem: Callable[[Path], Problem]
) -> tuple[list[Gap], list[str]]:
    """Each plan checked and valued, and warnings. A file that cannot be read costs only its own row."""
    pairs, warnings = pair_files(instances, plans)
    gaps, refusals, read_once = [], [], cache(read_problem)
    for pair in pairs:
        try:
            problem = read_once(pair.instance)
            gap = Gap.of_plan(pair.name, problem, read_plan(pair.plan, problem.instance))
        except InputError as refusal:
            refusals.append(refusal)
            gap = Gap(pair.name, fault=str(refusal))
        gaps.append(replace(gap, problem_name=pair.instance.stem))
    if len(refusals) == len(pairs):
        raise refusals[0]
    return gaps, [*warnings, *map(str, refusals)]
