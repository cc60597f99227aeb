"""`inspect`: the account of a file and the problem that comes of it, to be read before anything is solved."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from reliefcore.account import Account, Fact
from reliefcore.display import number, problem_in_words
from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.obstacles import obstacle
from reliefcore.problem import Problem
from reliefcore.result import FORMAT, plain
from reliefcore.review import problem_warnings
from reliefcore.text import aligned, printable
from reliefroute.formats.summary import moment, summary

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
        """What was read for each place, the depot first. None stands for no deadline, or for no road."""
        instance = self.problem.instance
        axes = ("longitude", "latitude") if instance.geographic else "xyz"
        points = [[]] * len(instance.names) if instance.coordinates is None else instance.coordinates.tolist()
        amounts = {
            "demand": instance.demands,
            "weight": instance.weights,
            "service": instance.service,
            **({"earliest": instance.earliest, "latest": instance.latest} if instance.has_windows else {}),
            "from_depot": instance.times[list(instance.depots)].min(axis=0),
        }
        return [
            {
                "name": name,
                **dict(zip(axes, point, strict=False)),
                **{key: _finite(own[place]) for key, own in amounts.items()},
            }
            for place, (name, point) in enumerate(zip(instance.names, points, strict=True))
        ]

    def to_dict(self) -> dict[str, Any]:
        problem, instance = self.problem, self.problem.instance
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
            "rules": list(problem.rules),
            "depots": list(instance.depots),
            "start_time": instance.start_time,
            "max_duration": _finite(problem.max_duration),
            "max_cost": _finite(problem.max_cost),
            "open_routes": problem.open_routes,
            "vehicle_types": [
                {key: _finite(own) if isinstance(own, float) else own for key, own in asdict(each).items()}
                for each in (problem.vehicle_types if problem.has_types else ())
            ],
            "closed": [] if instance.roads is None else list(map(list, instance.roads.closed_names)),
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
        instance, places = self.problem.instance, self.places()

        def shown(key: str, value: float | None) -> str:
            return (
                moment(instance, value)
                if key in ("earliest", "latest") and value is not None
                else number(value, 8)
            )

        rows = [
            [str(i), own.pop("name"), *(shown(key, value) for key, value in own.items())]
            for i, own in enumerate(places)
        ]
        if (skipped := len(rows) - _FIRST_PLACES - _LAST_PLACES) > 1:
            rows[_FIRST_PLACES:-_LAST_PLACES] = [["", f"({skipped:,} more)", *[""] * len(places[0])]]
        return aligned([["place", "name", *(key.replace("_", " ") for key in places[0])], *rows], left=[1])


def _finite(value: float) -> float | None:
    return plain(value) if math.isfinite(value) else None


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
    return Inspection(problem, [*account.facts, *summary(problem)], dict(account.columns), warnings)
