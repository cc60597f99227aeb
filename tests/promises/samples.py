"""The problems behind the files that each release saved. They use only the released interface."""

import math

import reliefroute as rr
from reliefroute.studies.runner import Job

_TIMES = [[0, 1.5, 4, 2, 7], [1, 0, 3, 9, 2], [5, 3, 0, 9, 1], [2, 9, 9, 0, 4], [6, 2, 1.25, 4, 0]]
_GRID = [(0, 0), (9, 2), (4, 11), (-7, 5), (-3, -8), (12, -6), (15, 9)]


def towns():
    return rr.Instance.from_matrix(
        _TIMES,
        demands=[0, 2, 1, 3, 2],
        weights=[0, 1, 5, 2, 1],
        service=[0, 0.5, 0, 1, 0],
        names=["Depot", "Afşin", "Elbistan", "Göksun", "Nurhak"],
        coordinates=[(36.9, 37.6), (36.9, 38.2), (37.2, 38.2), (36.5, 38.0), (37.4, 38.0)],
        geographic=True,
    )


def problem():
    return rr.Problem(towns(), "minsum", vehicles=2, capacity=5)


def impossible():
    return rr.Problem(towns(), "cost", vehicles=1, capacity=5)


def grid():
    return rr.Instance.from_coordinates(_GRID, rounding="nearest", name="grid")


def jobs():
    """Between them they set each term that a key depends on."""
    limited = rr.Problem(towns(), "minmax", 3, math.inf, max_stops=2, count_return=True)
    return [
        Job(problem()),
        Job(impossible()),
        Job(limited, "dp", time_limit=math.inf),
        Job(limited, "search", seed=3, threads=2, iterations=50),
        Job(problem(), "bard", start=False, solver="cbc"),
        Job(problem(), "flow", start="paper"),
        Job(problem(), "routes", start=[[1, 4], [2, 3]]),
    ]
