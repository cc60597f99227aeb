"""The method `routes` with some of its shortcuts taken away at random.

Most small problems close at the root. Hobbled, they reach the cuts, the listing and the branching too.
"""

import random

from mipmodels import latency, routes
from mipmodels.latency.options import Options as LatencyOptions
from mipmodels.routes.options import Options as RoutesOptions
from reliefcore.problem import Problem
from reliefcore.result import Result
from reliefcore.run import Run
from reliefroute.batch.jobs import stop_if_asked
from reliefroute.solving.conclusion import conclude
from reliefroute.solving.starts import Start, accept_start, make_start
from reliefroute.solving.supervision import supervise

HOBBLED = "routes, hobbled"


def solve_hobbled(problem: Problem, seed: int, time_limit: float, start: Start) -> Result:
    run, draw = Run(problem, time_limit), random.Random(seed)
    run.method, heuristic = "routes", accept_start(run, start, "search")

    def mostly() -> bool:
        return draw.random() < 0.75

    def work() -> None:
        if heuristic:
            make_start(run, heuristic)
        if latency.takes(problem) and mostly():
            options = LatencyOptions(
                neighbours=draw.randrange(3),
                grow_neighbourhoods=mostly(),
                window_rows=mostly(),
                drop_arcs=mostly(),
                crowd=draw.choice([1, 3, 100]),
                states=draw.choice([30, 300, 100_000]),
                screening=draw.choice([0, 30, 100]),
                screened_from=1,
            )
            latency.solve_latency(run, options)
        else:
            hobbles = RoutesOptions(
                neighbours=draw.randrange(4),
                grow_neighbourhoods=mostly(),
                drop_arcs=mostly(),
                capacity_cuts=mostly(),
                subset_cuts=mostly(),
                pool_routes=draw.choice([0, 30, 100_000]),
                backtrack_routes=draw.choice([0, 5_000]),
                counts_routes=draw.random() < 0.5,
            )
            routes.solve_routes(run, hobbles)

    return conclude(run, supervise(run, work, on_progress=stop_if_asked))
