"""Which plan belongs to which instance: A-n32-k5.sol or A-n32-k5.mine.json to A-n32-k5.vrp."""

import re
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

from reliefcore.errors import InputError
from reliefroute.formats.contents import TSPLIB_ENDINGS

#: Cordeau's files have no ending.
_INSTANCE_ENDINGS = (*TSPLIB_ENDINGS, ".csv", ".tsv", ".xlsx", ".txt", "")
_PLAN_ENDINGS = (".sol", ".tour", ".json")


class Pair(NamedTuple):
    name: str
    instance: Path
    plan: Path


def pair_files(instances: Path, plans: Path) -> tuple[list[Pair], list[str]]:
    """The pairs in natural order, and warnings about files left over. Folders are searched at any depth."""
    by_name = defaultdict(list)
    planned = {plan.name.partition(".")[0] for plan in _files(plans, _PLAN_ENDINGS)}
    for path in _files(instances, (*_INSTANCE_ENDINGS, "")):
        if path.suffix or path.name in planned or path == instances:  # Cordeau's files have no ending
            by_name[path.stem].append(path)
    matches, warnings = [], []
    for plan in _files(plans, _PLAN_ENDINGS):
        parts = plan.name.split(".")
        stems = (".".join(parts[:length]) for length in range(len(parts), 0, -1))
        if stem := next((stem for stem in stems if stem in by_name), None):
            matches.append((_choose(by_name[stem], plan), plan))
        else:
            warnings.append(f"no instance is named as the plan {plan}")
    if not matches and instances.is_file():  # many plans for one instance, under any names
        matches, warnings = [(instances, plan) for plan in _files(plans, _PLAN_ENDINGS)], []
    if not matches:
        raise InputError(f"no .sol, .tour or .json plan here is named as an instance in {instances}", plans)
    uses = Counter(instance.stem for instance, _ in matches)
    surely_instances = {name for name, paths in by_name.items() if any(path.suffix for path in paths)}
    if unplanned := sorted(surely_instances - set(uses), key=_natural):
        shown = ", ".join(unplanned[:5]) + (", ..." if len(unplanned) > 5 else "")
        warnings.append(f"{len(unplanned)} instance(s) have no plan and are left out: {shown}")
    pairs = [
        Pair(
            instance.stem if uses[instance.stem] == 1 else plan.relative_to(plans).as_posix(), instance, plan
        )
        for instance, plan in matches
    ]
    return sorted(pairs, key=lambda pair: _natural(pair.name)), warnings


def _files(root: Path, endings: tuple[str, ...]) -> list[Path]:
    if not root.exists():
        raise InputError("there is no such file or folder", root)
    if not root.is_dir():
        return [root]
    found = (path for path in root.rglob("*") if path.suffix.lower() in endings and path.is_file())
    return sorted(path for path in found if not any(part[0] == "." for part in path.relative_to(root).parts))


def _choose(candidates: list[Path], plan: Path) -> Path:
    def rank(path: Path) -> tuple[bool, bool, bool]:
        return (
            path.parent.name != plan.parent.name,
            path.suffix.lower() not in TSPLIB_ENDINGS,
            not path.suffix,
        )

    best, *others = sorted(candidates, key=rank)
    if others and rank(others[0]) == rank(best):
        raise InputError(f"the plan could be for {best} or for {others[0]}; rename one", plan)
    return best


def _natural(name: str) -> list[str]:
    """So that A-n80 comes before A-n100."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]
