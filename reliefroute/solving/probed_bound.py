"""When probes get a share of the work. They narrow the last gap, but bring no proof sooner."""

import math

from mipmodels.routes import MAX_SITES
from mipmodels.routes.fleet import has_long_routes
from mipmodels.routes.probing import Probes
from reliefcore.run import Run

#: They are for gaps wider than this.
_WIDE = 0.015
#: The share of the time limit that they wait for, and their share of the work.
_USUAL, _IF_PROOFS_ARE_RARE = (0.4, 0.1), (0.15, 0.4)
#: A longer time limit counts as this. Proofs are rare with long routes and more than so many sites.
_LONGEST_LIMIT, _LARGE = 100, 80


class ProbedBound(Probes):
    def __init__(self, run: Run) -> None:
        super().__init__(run)
        sites = run.problem.sites
        is_large = sites > _LARGE and has_long_routes(sites, run.problem.fleet)
        wait, self._share = _IF_PROOFS_ARE_RARE if is_large else _USUAL
        self._begins = wait * min(run.time_limit, _LONGEST_LIMIT) if sites <= MAX_SITES else math.inf

    @property
    def share(self) -> float:
        run = self._run
        is_wide = bool(run.routes) and 0 < run.bound < (1 - _WIDE) * run.value
        return self._share if run.work > self._begins and is_wide and not self.exhausted else 0.0
