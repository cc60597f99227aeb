"""The order of work on a frontier: plans along the whole curve first, then proofs, the widest gaps first."""

import math
from collections.abc import Callable

from mipmodels.front import Box, Front, Point
from reliefcore.run import Run
from reliefroute.tradeoffs.steps import Interrupted, Steps

#: The share of the time limit that the first search along the curve may take, and of what is left, one proof.
_SEARCH_SHARE, _PROOF_SHARE = 0.3, 0.5
#: A search within one box takes this many iterations for each pair of sites.
_EFFORT = 2
#: An edge whose routes were too many to list is tried again once its gap has shrunk to this share.
_NARROWER = 0.7


class Explorer:
    def __init__(self, clock: Run) -> None:
        self.front, self.interrupted = Front(clock.problem), False
        self._clock, self._steps = clock, Steps(clock, self.front)
        self._searched: set[float] = set()
        #: Boxes whose proof has been tried in this round, and those for which more time would not help.
        self._tried: set[Box] = set()
        self._hopeless: set[Box] = set()
        #: For each price at which there were too many routes to list, the least cutoff that was too high.
        self._unlisted: dict[float, float] = {}

    def explore(self, on_compile: Callable[[], None] | None) -> None:
        clock = self._clock
        try:
            self._steps.compile(on_compile)
            self._search(_SEARCH_SHARE * clock.seconds_left)
            self._steps.prove_small()
            while clock.seconds_left and (
                waiting := [at for at in self._open() if at[1] not in self._hopeless]
            ):
                if fresh := [at for at in waiting if at[1] not in self._tried]:
                    self._prove(*fresh[0], clock.seconds_left * (_PROOF_SHARE if len(waiting) > 1 else 1))
                    self._search(0.05 * clock.seconds_left)
                else:
                    self._tried.clear()
                    self._prove(*waiting[0], clock.seconds_left)
        except (Interrupted, KeyboardInterrupt):
            self.interrupted = True

    def _open(self) -> list[tuple[int, Box]]:
        """The boxes that may hold plans, with their numbers: the two ends, and then the largest first."""
        points, boxes = self.front.points, self.front.boxes()

        def area(at: int) -> float:
            if at in (0, len(points)):
                return math.inf
            return (points[at].cost - points[at - 1].cost) * (points[at - 1].value - points[at].value)

        waiting = [(at, box) for at, box in enumerate(boxes) if not self.front.is_empty(box)]
        return sorted(waiting, key=lambda numbered: -area(numbered[0]))

    def _search(self, seconds: float) -> None:
        """Search each open box once. A wide one is cut in two first, so that the plans are spread out."""
        clock, front = self._clock, self.front
        end, iterations = clock.seconds + seconds, _EFFORT * clock.problem.sites**2 + 100
        if not self._searched:
            self._searched |= {-1.0, math.inf}
            self._steps.search(Box(math.inf, math.inf), 3 * iterations, seconds / 5)
            self._steps.search(Box(math.inf, 0), 3 * iterations, seconds / 5)
        while clock.seconds < end and (
            inner := [(at, box) for at, box in self._open() if 0 < at < len(front.points)]
        ):
            fresh = [(at, box) for at, box in inner if box.cost not in self._searched]
            if not fresh:
                return
            (at, box), span = fresh[0], front.points[-1].cost - front.points[0].cost
            middle = (front.points[at - 1].cost + box.cost) / 2
            budget = middle if box.cost - middle > span / 16 and middle not in self._searched else box.cost
            self._searched.add(budget)
            self._steps.search(box._replace(cost=budget), iterations, min(seconds / 12, end - clock.seconds))

    def _prove(self, at: int, box: Box, seconds: float) -> None:
        steps, points = self._steps, self.front.points
        before, unlisted = self._open(), dict(self._unlisted)
        if at in (0, len(points)):
            ran_out = steps.prove_end(box, seconds)
        elif self._clock.problem.objective == "minmax":
            ran_out = steps.prove_box(box, seconds)
        else:
            ran_out = self._prove_along_the_hull(at, box, seconds)
        if ran_out:
            self._tried.add(box)
        elif self._open() == before and self._unlisted == unlisted:
            self._hopeless.add(box)

    def _prove_along_the_hull(self, at: int, box: Box, seconds: float) -> bool:
        """Take all the boxes of one edge at once. Where that has failed, take the dearest of them alone."""
        points, front = self.front.points, self.front
        first, last = (points[end] for end in _face(points, at))
        whole, price = (
            front.better_than(last.cost, first.value),
            (first.value - last.value) / (last.cost - first.cost),
        )
        inside = {
            inner: inner.value + price * inner.cost
            for _, inner in self._open()
            if inner.within(whole) == inner
        }
        cutoff, dearest = max((worth, inner) for inner, worth in inside.items())
        lowest = first.value + price * first.cost
        if cutoff - lowest > _NARROWER * (self._unlisted.get(price, math.inf) - lowest):
            alone = box if dearest in self._tried | self._hopeless else dearest
            ran_out = self._steps.prove_box(alone, seconds)
            self._tried |= {alone} if ran_out else set()
            return ran_out
        if ran_out := self._steps.prove_stretch(whole, price, seconds):
            self._tried |= set(inside)
        elif not front.is_empty(dearest) and dearest in front.boxes():
            self._unlisted[price] = cutoff
        return ran_out


def _face(points: list[Point], at: int) -> tuple[int, int]:
    """The two points of the lower convex hull between which box number `at` lies."""
    hull: list[int] = []
    for index, point in enumerate(points):
        while len(hull) > 1:
            a, b = points[hull[-2]], points[hull[-1]]
            if (b.cost - a.cost) * (point.value - a.value) > (b.value - a.value) * (point.cost - a.cost):
                break
            hull.pop()
        hull.append(index)
    return max(index for index in hull if index < at), min(index for index in hull if index >= at)
