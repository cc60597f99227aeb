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


class Explorer:
    def __init__(self, clock: Run) -> None:
        self.front, self.interrupted = Front(clock.problem), False
        self._clock, self._steps = clock, Steps(clock, self.front)
        self._searched: set[float] = set()
        #: Boxes whose proof has been tried in this round, and those for which more time would not help.
        self._tried: set[Box] = set()
        self._hopeless: set[Box] = set()

    def explore(self, on_compile: Callable[[], None] | None) -> None:
        clock = self._clock
        try:
            self._steps.compile(on_compile)
            self._search(_SEARCH_SHARE * clock.seconds_left)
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
        steps, points, before = self._steps, self.front.points, self._open()
        if at in (0, len(points)):
            ran_out = steps.prove_end(box, seconds)
        elif self._clock.problem.objective == "minmax":
            ran_out = steps.prove_box(box, seconds)
        else:
            first, last = _face(points, at)
            whole = self.front.better_than(points[last].cost, points[first].value)
            price = (points[first].value - points[last].value) / (points[last].cost - points[first].cost)
            ran_out = steps.prove_stretch(whole, price, seconds)
            if ran_out:
                self._tried |= {inner for _, inner in self._open() if inner.within(whole) == inner}
            elif not self.front.is_empty(box) and box in self.front.boxes():
                ran_out = steps.prove_box(box, seconds)
        self._tried.add(box)
        if not ran_out and self._open() == before:
            self._hopeless.add(box)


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
