"""A second source of minmax bounds: solve thinned problems, adding the sites that their plans serve worst.

On clustered sites it gets closer in a second than pricing all of them does in a minute.
"""

from mipmodels.routes import solve_routes
from mipmodels.thinning import hardest_to_add, thinned
from reliefcore.arrays import Routes
from reliefcore.run import ROUND_OFF, Run
from reliefroute.solving.starts import make_start

_HEAD_START_SECONDS = _LEAST_TURN_SECONDS = 0.4
#: Its share of the time. The larger is for when the main proof looks like failing and this bound is the best.
_SHARE, _LATE_SHARE = 0.08, 0.25
_FEWEST_SITES = 10


class ThinnedBound:
    def __init__(self, run: Run) -> None:
        self._run, self._began, self._spent = run, run.seconds, 0.0
        self._places = [0]
        #: The best plan for those places.
        self._routes: Routes = []
        self._leading = True
        #: Whether all sites are in, or a thinned problem got no plan to go on from.
        self.exhausted = False

    def take_turn(self) -> None:
        """Called between the steps of the main proof. It returns at once unless it is owed time."""
        run = self._run
        now = run.seconds
        elapsed = now - self._began
        share = _LATE_SHARE if self._leading and now > run.time_limit / 2 else _SHARE
        if elapsed < _HEAD_START_SECONDS or self._spent > share * elapsed:
            return
        seconds = max(_LEAST_TURN_SECONDS, share * elapsed / 2)
        while not (run.finished or self.exhausted) and run.seconds < now + seconds / 2:
            self.step(seconds)
        self._spent += run.seconds - now

    def step(self, seconds: float) -> None:
        """Add some sites, and spend at most this long on the bound that they give."""
        run, places = self._run, self._places
        count = max(2, len(places) // 12) if self._routes else max(_FEWEST_SITES, 2 * run.problem.fleet)
        places += hardest_to_add(run.problem, self._routes, count)
        part = Run(thinned(run.problem, places), min(seconds, run.seconds_left), run.seed)
        part.stop_flag = run.stop_flag
        number = {site: index for index, site in enumerate(places)}
        part.offer([[number[site] for site in route if site in number] for route in run.routes])
        make_start(part, "search")
        self._leading = part.value >= run.bound
        if part.value > run.bound:
            solve_routes(part)
            exact = run.problem.integral and part.bound < 2**52
            run.raise_bound(part.bound if exact else part.bound * (1 - ROUND_OFF))
        self._routes = [[places[index] for index in route] for route in part.routes]
        self.exhausted = len(places) > run.problem.sites or not part.routes
