"""When probes get a share of the work. They narrow the gap that a solve ends with, but prove nothing sooner."""

from mipmodels.routes import MAX_SITES
from mipmodels.routes.fleet import has_long_routes
from mipmodels.routes.probing import Probes
from reliefcore.run import Run

#: They wait for this share of the time limit, or this much work, and are for gaps wider than this.
_WAIT, _LONGEST_WAIT, _WIDE = 0.25, 15, 0.015
#: Their share; and the same with long routes and more than so many sites, where proofs are rare.
_SHARE, _LARGE_SHARE, _LARGE = 0.1, 0.4, 80


class ProbedBound(Probes):
    def __init__(self, run: Run) -> None:
        super().__init__(run)
        sites = run.problem.sites
        self._share = _LARGE_SHARE if sites > _LARGE and has_long_routes(sites, run.problem.fleet) else _SHARE

    @property
    def share(self) -> float:
        run = self._run
        is_due = run.work > min(_WAIT * run.time_limit, _LONGEST_WAIT) and run.problem.sites <= MAX_SITES
        is_wide = bool(run.routes) and 0 < run.bound < (1 - _WIDE) * run.value
        return self._share if is_due and is_wide and not self.exhausted else 0.0
