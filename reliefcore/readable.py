"""A problem's numbers as a planner reads them: rounded, and with their units. Saved files keep them whole."""

import math
from dataclasses import dataclass
from functools import cached_property

from reliefcore.display import MEASURES, nearest, number, rounded, span, unit_seconds
from reliefcore.problem import Problem

MINUTES_A_DAY = 1440


@dataclass(frozen=True)
class Readable:
    """Where the legs have no unit, as in benchmark files, numbers keep the digits that one would cite."""

    problem: Problem

    @property
    def seconds(self) -> int | None:
        """The seconds in one unit of the legs, if they are times."""
        return unit_seconds(self.problem.instance)

    @property
    def has_clock(self) -> bool:
        return self.problem.instance.start_time is not None and self.seconds is not None

    @property
    def has_unit(self) -> bool:
        return bool(self.problem.instance.unit) or self.has_clock

    @cached_property
    def weighted(self) -> bool:
        instance = self.problem.instance
        return bool(instance.weights.any() and (instance.weights[instance.site_numbers] != 1).any())

    @property
    def averages(self) -> bool:
        """Whether minsum is shown as an average."""
        return self.has_unit or self.weighted

    def span(self, value: float, fine: bool = False) -> str:
        return span(self.problem.instance, value, fine)

    def minute(self, value: float) -> int:
        """The minute nearest to a moment: after midnight if there is a clock, else after time 0."""
        return nearest((self.problem.instance.start_time or 0) + value * (self.seconds or 0) / 60)

    def moment(self, value: float) -> str:
        """Such as "09:10" or "01:30 (day 2)" if there is a clock, else the span since time 0."""
        if not self.has_clock:
            return self.span(value)
        day, minute = divmod(self.minute(value), MINUTES_A_DAY)
        return f"{minute // 60:02}:{minute % 60:02}" + (f" (day {day + 1})" if day else "")

    def label(self, measure: str) -> str:
        """What `measure` shows, such as "average wait per person"."""
        returns = self.problem.count_return
        if measure == "minsum" and self.averages:
            return f"average wait per {'person' if self.weighted else 'site'}" + ", returns added" * returns
        if measure == "minmax" and returns:
            return "latest return"
        return "total cost" if measure == "cost" and self.problem.priced else MEASURES.get(measure, measure)

    def scaled(self, measure: str, value: float) -> float:
        """A value or a bound as it is shown: for minsum, that may be divided by the people."""
        if measure == "minsum" and self.averages:
            return value / (math.fsum(self.problem.instance.weights) or 1)
        return value

    def measure(self, measure: str, value: float | None, fine: bool = False) -> str:
        """One of a result's `metrics`, or a bound on it, to stand beside its `label`."""
        if value is None or not math.isfinite(value):
            return number(value)
        if measure == "gini":
            return f"{value:.3f}" if self.has_unit else number(value)
        if measure == "cost" and self.problem.priced:
            return rounded(value, 5) if self.has_unit else number(value)
        if measure == "minsum" and self.weighted and not self.has_unit:
            return rounded(self.scaled(measure, value), 5 if fine else 4)
        return self.span(self.scaled(measure, value), fine)

    def objective(self, objective: str, value: float | None) -> str:
        """Such as "average wait per person 1 h 12 min", or "minsum 2192" where the legs have no unit."""
        name = self.label(objective) if self.has_unit else objective
        return name if value is None else f"{name} {self.value(objective, value)}"

    def value(self, objective: str, value: float | None) -> str:
        """The number in `objective`."""
        return self.measure(objective, value) if self.has_unit else number(value)
