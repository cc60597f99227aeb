"""A trade-off curve in words: what more driving buys, and what is proven."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from reliefcore.display import count, share
from reliefcore.errors import InputError
from reliefcore.phrases import listed
from reliefcore.problem import Problem
from reliefcore.readable import Readable
from reliefcore.result import Result
from reliefcore.run import ROUND_OFF
from reliefcore.vehicles import tolerated
from reliefroute.tradeoffs.frontier import Frontier


@dataclass(frozen=True)
class Curve:
    """Plans of which none beats another on both cost and the problem's objective, cheapest first."""

    problem: Problem
    results: list[Result]
    #: As in `Frontier`: whether it is proven that no such plan is missing before each, and after the last.
    settled: list[bool]

    @classmethod
    def of(cls, front: Frontier) -> Self:
        if front.problem is None:
            raise InputError("this needs the frontier's problem; pass it to Frontier.from_dict")
        return cls(front.problem, front.results, front.settled)

    @classmethod
    def unproven(cls, problem: Problem) -> Self:
        return cls(problem, [], [False])

    def including(self, plans: Iterable[Result]) -> Self:
        """The curve with other plans for the same fleet. One that ties with a point takes its place."""
        given = [plan for plan in plans if plan.metrics]
        every, kept = [*given, *self.results], []
        for at, plan in enumerate(every):
            rivals = (other for other in every if self._matches(other, plan))
            if all(self._matches(plan, rival) for rival in rivals) and not any(
                self._matches(earlier, plan) for earlier in every[:at]
            ):
                kept.append(plan)
        kept.sort(key=self.pair)
        # A step stays proven only if both of its ends are the same as before.
        was = [-1, *(self._position(plan) for plan in kept), len(self.results)]
        steps = zip(was, was[1:], strict=False)
        settled = [one is not None and other == one + 1 and self.settled[one + 1] for one, other in steps]
        return type(self)(self.problem, kept, settled)

    def pair(self, plan: Result) -> tuple[float, float]:
        assert plan.metrics is not None
        return plan.metrics["cost"], plan.metrics[self.problem.objective]

    def _matches(self, one: Result, other: Result) -> bool:
        """Whether the one is at least as good on both measures."""
        return all(a <= b * (1 + ROUND_OFF) for a, b in zip(self.pair(one), self.pair(other), strict=True))

    def _position(self, plan: Result) -> int | None:
        ties = (self._matches(plan, point) and self._matches(point, plan) for point in self.results)
        return next((at for at, tie in enumerate(ties) if tie), None)

    @property
    def highlights(self) -> list[int]:
        """The positions of the cheapest plan, of the best buy, and of the last.

        The best buy is the plan whose share of the whole gain most exceeds its share of the whole extra cost.
        """
        if len(self.results) < 3:
            return list(range(len(self.results)))
        pairs = [self.pair(plan) for plan in self.results]
        (cheap, late), (dear, soon) = pairs[0], pairs[-1]
        merits = [(late - value) / (late - soon) - (cost - cheap) / (dear - cheap) for cost, value in pairs]
        return [0, max(range(1, len(pairs) - 1), key=merits.__getitem__), len(pairs) - 1]

    def choose(self, choice: str) -> int:
        """The position of plan "3", counted from 1, or of the best plan within "105%" of the first's cost."""
        number, is_share = parse_choice(choice)
        if not self.results or (not is_share and number > len(self.results)):
            raise InputError(
                f"--plan {choice} does not exist: the frontier has {count(len(self.results), 'plan')}"
            )
        if not is_share:
            return int(number) - 1
        budget = tolerated(self.pair(self.results[0])[0] * number / 100)
        return sum(self.pair(plan)[0] <= budget for plan in self.results) - 1

    def extra(self, at: int) -> str:
        """How much more a plan costs than the first: "4%"."""
        cost, least = self.pair(self.results[at])[0], self.pair(self.results[0])[0]
        return share(cost / least - 1) if least else Readable(self.problem).measure("cost", cost)

    def gain(self, at: int, fine: bool = False) -> str:
        """How much less its wait is: "55 min"."""
        value, most = self.pair(self.results[at])[1], self.pair(self.results[0])[1]
        return Readable(self.problem).measure(self.problem.objective, most - value, fine)

    def needs_detail(self, measure: str) -> bool:
        """Whether two plans would look alike on a measure if it were rounded as usual."""
        shown = {
            Readable(self.problem).measure(measure, (plan.metrics or {})[measure]) for plan in self.results
        }
        return len(shown) < len(self.results)

    def table(self) -> list[list[str]]:
        """A header and a row for each plan. The last column marks each step that is not proven."""
        readable, objective = Readable(self.problem), self.problem.objective
        fine_cost, fine_wait = self.needs_detail("cost"), self.needs_detail(objective)
        rows = [["plan", "vehicles", readable.label("cost"), "more", readable.label(objective), "less", ""]]
        rows[0][-1] = "" if all(self.settled[:-1]) else "step before it"
        for at, plan in enumerate(self.results):
            cost, wait = self.pair(plan)
            rows.append(
                [
                    *(str(at + 1), str(len(plan.routes))),
                    *(readable.measure("cost", cost, fine_cost), self.extra(at) if at else ""),
                    *(readable.measure(objective, wait, fine_wait), self.gain(at, fine_wait) if at else ""),
                    "" if self.settled[at] else "not proven",
                ]
            )
        return rows

    def sentences(self, prefix: str = "") -> list[str]:
        """Such as "4% more driving reaches the last site 55 minutes sooner (plan 3)." """
        readable, objective = Readable(self.problem), self.problem.objective
        if len(self.results) == 1:
            best = f"both the cheapest and the best on the {readable.label(objective)}"
            return [f"One plan is {best}." if all(self.settled) else f"Of the plans found, one is {best}."]
        sentences = []
        for at in self.highlights[1:]:
            gain = _spelt_out(self.gain(at))
            effect = f"cuts the {readable.label(objective)} by {gain}"
            if objective == "minmax" and readable.seconds and not self.problem.count_return:
                effect = f"reaches the last site {gain} sooner"
            price = f"{self.extra(at)} more {'cost' if self.problem.priced else 'driving'}"
            sentences.append(f"{price[0].upper()}{price[1:]} {effect} (plan {prefix}{at + 1}).")
        return sentences

    def proof(self, prefix: str = "") -> str:
        """What is known of the plans that are not on the curve."""
        last, label = len(self.results), Readable(self.problem).label(self.problem.objective)
        if not last:
            return "It is proven that no plan exists." if all(self.settled) else "No plan was found."
        if all(self.settled):
            return f"Proven complete: one of these plans matches or beats any other on both cost and {label}."
        runs: list[list[int]] = []
        for step in (step for step in range(1, last) if not self.settled[step]):
            if runs and runs[-1][1] == step:
                runs[-1][1] = step + 1
            else:
                runs.append([step, step + 1])
        between = [f"{prefix}{first} and {prefix}{end}" for first, end in runs]
        where = [f"before plan {prefix}1"] * (not self.settled[0])
        if between:
            where.append(
                f"between plans {', '.join(between)}" if len(between) <= 4 else f"in {len(between)} stretches"
            )
        where += [f"after plan {prefix}{last}"] * (not self.settled[-1])
        verdict = f"Not proven complete: other plans may lie {'; '.join(where)}."
        steps = sum(self.settled[1:-1])
        proven = [f"none is cheaper than plan {prefix}1"] * self.settled[0]
        proven += [f"none is missing from {steps} of the {count(last - 1, 'step')} between plans"] * (
            steps > 0
        )
        proven += [f"none beats plan {prefix}{last} on the {label}"] * self.settled[-1]
        return f"{verdict} It is proven that {listed(proven)}." if proven else verdict


def parse_choice(choice: str) -> tuple[float, bool]:
    """The number in --plan, and whether it is a percentage."""
    match = re.fullmatch(r"\s*(?:(\d+(?:\.\d+)?)\s*%|([1-9]\d*))\s*", choice)
    if not match or (match[1] and not 100 <= float(match[1]) < math.inf):
        raise InputError(
            "--plan takes a plan's number, such as 3, or 100% or more of the least cost, such as 105%; "
            f"got {choice!r}"
        )
    return float(match[1] or match[2]), bool(match[1])


def _spelt_out(span: str) -> str:
    """ "1 hour 5 minutes" for "1 h 05 min"."""
    units = {"h": "hour", "min": "minute", "s": "second"}
    parts = re.findall(r"([\d.,]+) (h|min|s)\b", span)
    spelt = [(re.sub(r"^0(?=\d)", "", amount), units[unit]) for amount, unit in parts if amount != "00"]
    return " ".join(f"{amount} {unit}{'s' * (amount != '1')}" for amount, unit in spelt) or span
