"""Whether any plan exists is a question of bin packing, which branching on edges answers very slowly."""

from reliefcore.obstacles import obstacle
from reliefcore.problem import Problem

#: The search gives up after this many states times vehicles.
_MOST_WORK = 200_000

#: Loads are summed here in another order than a plan's, so the capacity allows for round-off.
_MARGIN = 1 + 3e-13


def cannot_be_packed(problem: Problem) -> bool:
    """True if no division of the sites among the vehicles fits. False if one does, or if that is unknown.

    Sites are placed heaviest first. A state is each vehicle's load and stops, whichever vehicle has which.
    """
    if obstacle(problem):
        return True
    if not problem.capacitated:
        return False
    demands = sorted(problem.instance.demands[problem.instance.site_numbers].tolist(), reverse=True)
    limit, stop_limit = problem.load_limit * _MARGIN, problem.stop_limit
    stack = [(0, ((0.0, 0),) * problem.fleet)]
    seen = set(stack)
    while stack:
        placed, vehicles = stack.pop()
        if placed == len(demands) or len(seen) * problem.fleet > _MOST_WORK:
            return False
        for load, stops in dict.fromkeys(vehicles):
            if load + demands[placed] <= limit and stops < stop_limit:
                index, fuller = vehicles.index((load, stops)), (load + demands[placed], stops + 1)
                state = (placed + 1, tuple(sorted([*vehicles[:index], fuller, *vehicles[index + 1 :]])))
                if state not in seen:
                    seen.add(state)
                    stack.append(state)
    return True
