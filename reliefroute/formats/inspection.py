"""`inspect`: the account of a file and the problem that comes of it, to be read before anything is solved."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from reliefcore.account import Account, Fact
from reliefcore.display import count, number, problem_in_words
from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.obstacles import obstacle
from reliefcore.problem import Problem
from reliefcore.result import FORMAT, plain
from reliefcore.review import problem_warnings
from reliefcore.text import aligned, printable

_FIRST_PLACES, _LAST_PLACES = 8, 3


@dataclass(frozen=True, repr=False)
class Inspection:
    """Print it, or read its parts."""

    problem: Problem
    facts: list[Fact]
    #: The heading of the column that fills each role.
    columns: dict[str, str]
    warnings: list[str]

    def places(self) -> list[dict[str, Any]]:
        """What was read for each place, the depot first."""
        instance = self.problem.instance
        axes = ("longitude", "latitude") if instance.geographic else "xyz"
        points = [[]] * len(instance.names) if instance.coordinates is None else instance.coordinates.tolist()
        amounts = {
            "demand": instance.demands,
            "weight": instance.weights,
            "service": instance.service,
            "from_depot": instance.times[0],
        }
        return [
            {
                "name": name,
                **dict(zip(axes, point, strict=False)),
                **{key: plain(own[place]) for key, own in amounts.items()},
            }
            for place, (name, point) in enumerate(zip(instance.names, points, strict=True))
        ]

    def to_dict(self) -> dict[str, Any]:
        instance = self.problem.instance
        return {
            "format": FORMAT,
            "name": instance.name,
            "sites": instance.sites,
            "depot": instance.names[0],
            "unit": instance.unit or None,
            "columns": self.columns,
            "facts": [fact._asdict() for fact in self.facts],
            "places": self.places(),
            "warnings": self.warnings,
        }

    def __repr__(self) -> str:
        problem = self.problem
        width = max(len(topic) for topic, _ in self.facts)
        lines = [
            f"{problem.instance.name or 'instance'}: {problem_in_words(problem)}",
            "",
            *(f"{topic:{width}}  {text}" for topic, text in self.facts),
            "",
            *self._table(),
            "",
            *([f"warning: {warning}" for warning in self.warnings] or ["no warnings"]),
        ]
        return "\n".join(map(printable, lines))

    def _table(self) -> list[str]:
        """The last places too, since totals and remarks stand at the end of a file."""
        places = self.places()
        rows = [
            [str(i), own.pop("name"), *(number(value, 8) for value in own.values())]
            for i, own in enumerate(places)
        ]
        if (skipped := len(rows) - _FIRST_PLACES - _LAST_PLACES) > 1:
            rows[_FIRST_PLACES:-_LAST_PLACES] = [["", f"({skipped:,} more)", *[""] * len(places[0])]]
        return aligned([["place", "name", *(key.replace("_", " ") for key in places[0])], *rows], left=[1])


def inspect(subject: Problem | Instance) -> Inspection:
    """Say how a file was understood, and what is in doubt for this problem. Nothing is solved.

    An instance is inspected as `Problem(instance)`.
    """
    if not isinstance(subject, Problem | Instance):
        raise InputError(
            f"inspect takes a Problem, or an Instance such as read() returns; got {subject!r:.80}"
        )
    problem = subject if isinstance(subject, Problem) else Problem(subject)
    account = problem.instance.account or Account()
    warnings = problem_warnings(problem)
    if cause := obstacle(problem):
        warnings.append(f"no plan exists: {cause}")
    return Inspection(problem, [*account.facts, *_summary(problem.instance)], dict(account.columns), warnings)


def _summary(instance: Instance) -> list[Fact]:
    times, places = instance.times, len(instance.names)
    shortest = min(float(np.delete(row, place).min()) for place, row in enumerate(times))
    one_way = sum(int((row != times[:, place]).sum()) for place, row in enumerate(times)) // 2
    spread = f"from {number(shortest)} to {number(float(times.max()))} {instance.unit}".rstrip()
    symmetry = (
        f"{one_way:,} of {places * (places - 1) // 2:,} pairs differ by direction"
        if one_way
        else "the same both ways"
    )
    loads = f"{count(instance.sites, 'site')} with a demand of {number(float(instance.demands.sum()))} in all"
    return [
        Fact("problem", f"depot {instance.names[0]}; {loads}"),
        Fact("problem", f"legs {spread}; {symmetry}"),
    ]
