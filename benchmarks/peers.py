"""Other solvers as jobs for the runner. Each plan is checked and valued by our checker, on the exact times.

They take the benchmark's problems only: no weights, and only PyVRP takes service times and the rules of the
road. They need whole numbers, so fractional times are scaled and rounded, and then their bounds are not used.
"""

import math
import time
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from reliefcore.problem import Problem
from reliefcore.result import Result
from reliefroute.batch.jobs import Job
from reliefroute.solving.merging import best_of


def _whole(problem: Problem) -> list[list[int]]:
    problem.require_no_rules("this model")
    return np.round(problem.legs * (1 if problem.integral else 1000)).astype(int).tolist()


def _limits(problem: Problem) -> list[tuple[list[int], int]]:
    """Each site's use of each limited resource, and the limit."""
    limits = (
        [(problem.instance.demands.astype(int).tolist(), int(problem.capacity))]
        if problem.capacitated
        else []
    )
    if problem.stop_limit < problem.sites:
        limits.append(([0] + [1] * problem.sites, problem.stop_limit))
    return limits


def _result(job: Job, routes: list[list[int]], began: float, bound: float = -math.inf) -> Result:
    seconds = time.perf_counter() - began
    return replace(best_of(job.problem, [routes], bound), method=job.method, seconds=seconds)


def cp_sat(job: Job) -> Result:
    """A circuit, enforced arrival equalities, k * latest >= outbound travel, and our plan as a hint."""
    from ortools.sat.python import cp_model

    began, problem, model = time.perf_counter(), job.problem, cp_model.CpModel()
    legs, places = _whole(problem), range(problem.sites + 1)
    arcs = {(i, j): model.new_bool_var("") for i in places for j in places if i != j}
    circuit = model.add_circuit if problem.fleet == 1 else model.add_multiple_circuit
    circuit([(i, j, used) for (i, j), used in arcs.items()])
    model.add(sum(arcs[0, j] for j in places[1:]) <= problem.fleet)
    hinted = {arc for route in job.plan or [] for arc in zip([0, *route], [*route, 0], strict=True)}
    for arc, used in arcs.items():
        model.add_hint(used, arc in hinted)

    def accumulated(step: list[list[int]], most: int) -> list:
        totals = [0, *(model.new_int_var(0, most, "") for _ in places[1:])]
        for (i, j), used in arcs.items():
            if j != 0:
                model.add(totals[j] == totals[i] + step[i][j]).only_enforce_if(used)
        for route in job.plan or []:
            for site, total in zip(
                route, np.cumsum([step[i][j] for i, j in zip([0, *route], route, strict=False)]), strict=True
            ):
                model.add_hint(totals[site], int(total))
        return totals

    for uses, limit in _limits(problem):
        accumulated([uses] * len(places), limit)
    travel, horizon = sum(legs[i][j] * used for (i, j), used in arcs.items()), sum(map(max, legs))
    if problem.objective == "cost":
        model.minimize(travel)
    elif problem.objective == "minsum":
        # With a counted return there is one vehicle here, and it is back after all of its travel.
        model.minimize(sum(accumulated(legs, horizon)) + (travel if problem.count_return else 0))
    else:
        latest = model.new_int_var(0, horizon, "")
        model.add_max_equality(latest, accumulated(legs, horizon))
        model.add(problem.fleet * latest >= travel)
        model.minimize(latest)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = job.threads, job.time_limit
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return _result(job, [], began)
    taken = [arc for arc, used in arcs.items() if solver.value(used)]
    following, routes = dict(taken), [[j] for i, j in taken if i == 0]
    for route in routes:
        while following[route[-1]] != 0:
            route.append(following[route[-1]])
    return _result(job, routes, began, round(solver.best_objective_bound) if problem.integral else -math.inf)


def or_tools(job: Job) -> Result:
    """The routing library's guided local search, for minsum or minmax through a time dimension."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    began, problem = time.perf_counter(), job.problem
    legs, index = _whole(problem), pywrapcp.RoutingIndexManager(problem.sites + 1, problem.fleet, 0)
    model = pywrapcp.RoutingModel(index)
    travel = model.RegisterTransitMatrix(legs)
    model.SetArcCostEvaluatorOfAllVehicles(travel)  # it guides the search; the objective outweighs it
    model.AddDimension(travel, 0, sum(map(max, legs)), True, "time")
    clock = model.GetDimensionOrDie("time")
    if problem.objective == "minmax":
        clock.SetGlobalSpanCostCoefficient(100)
    else:
        for site in range(1, problem.sites + 1):
            clock.SetCumulVarSoftUpperBound(index.NodeToIndex(site), 0, 100)
    for number, (uses, limit) in enumerate(_limits(problem)):
        model.AddDimension(model.RegisterUnaryTransitVector(uses), 0, limit, True, f"limit {number}")

    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(int(1000 * job.time_limit))
    solution, routes = model.SolveWithParameters(settings), []
    for vehicle in range(problem.fleet if solution else 0):
        routes.append([])
        at = model.Start(vehicle)
        while not model.IsEnd(at := solution.Value(model.NextVar(at))):
            routes[-1].append(index.IndexToNode(at))
    return _result(job, routes, began)


def py_vrp(job: Job) -> Result:
    """PyVRP with its default settings, for cost. It cannot limit the routes of several types in all."""
    import pyvrp

    began, sites = time.perf_counter(), job.problem.instance.site_numbers.tolist()
    data, stop = _for_py_vrp(job.problem), pyvrp.stop.MaxRuntime(job.time_limit)
    best = pyvrp.solve(data, stop, seed=job.seed, display=False).best
    routes = [[sites[stop.idx] for stop in route if stop.is_client()] for route in best.routes()]
    return _result(job, routes, began)


def _for_py_vrp(problem: Problem) -> Any:
    """All is scaled alike, as in PyVRP's own reader, and times are rounded so that its plans hold."""
    import pyvrp

    instance, never = problem.instance, 2**40
    legs = problem.travel[np.isfinite(problem.travel)]
    costs = np.concatenate([legs * unit for unit in {kind.unit_cost for kind in problem.kinds}])
    scale = next((each for each in (1, 10) if np.allclose(costs * each, np.round(costs * each))), 1000)

    def whole(amounts: Any, rounded: Any = np.round) -> Any:
        return rounded(np.round(np.minimum(np.multiply(amounts, scale), never), 6)).astype(np.int64)

    limited = [problem.capacitated, any(kind.stop_limit < problem.sites for kind in problem.kinds)]
    kinds = [kind for kind in problem.kinds if kind.most]
    units = sorted({kind.unit_cost for kind in kinds})  # a matrix for each, since they need not be whole
    is_timed = instance.has_windows or any(kind.end < math.inf for kind in kinds)
    clients = [
        pyvrp.Client(
            site,
            list(compress([whole(instance.demands[site], np.ceil), scale], limited)),
            service_duration=whole(instance.service[site] * is_timed, np.ceil),
            tw_early=whole(instance.earliest[site], np.ceil),
            **({"tw_late": whole(instance.latest[site], np.floor)} if is_timed else {}),
        )
        for site in instance.site_numbers.tolist()
    ]
    types = [
        pyvrp.VehicleType(
            kind.most,
            list(compress([whole(kind.capacity, np.floor), kind.stop_limit * scale], limited)),
            *[instance.depots.index(kind.depot)] * 2,
            fixed_cost=whole(kind.fixed_cost),
            tw_early=whole(kind.start, np.ceil),
            profile=units.index(kind.unit_cost),
            **({"tw_late": whole(kind.end, np.floor)} if is_timed else {}),
        )
        for kind in kinds
    ]
    points = np.zeros((instance.places, 2)) if instance.coordinates is None else instance.coordinates
    durations = whole(problem.travel, np.ceil) * is_timed
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y, *_ in points],
        clients=clients,
        depots=[pyvrp.Depot(depot) for depot in instance.depots],
        vehicle_types=types,
        distance_matrices=[whole(problem.travel * unit) for unit in units],
        duration_matrices=[durations] * len(units),
    )


PEERS = {"CP-SAT": cp_sat, "OR-Tools": or_tools, "PyVRP": py_vrp}
