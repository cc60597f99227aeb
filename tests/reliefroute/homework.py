"""A minsum model as a student would write it, from Pyomo alone."""

import pyomo.environ as pyo


def big_m(problem, M=None):
    t, n = problem.instance.times.tolist(), problem.sites
    M = M or sum(map(sum, t))
    m = pyo.ConcreteModel()
    sites, places = range(1, n + 1), range(n + 1)
    m.x = pyo.Var([(i, j) for i in places for j in places if i != j], domain=pyo.Binary)
    m.a = pyo.Var(sites, domain=pyo.NonNegativeReals)
    m.u = pyo.Var(sites, bounds=(1, n))
    inner = [(i, j) for i, j in m.x if i and j]
    m.once = pyo.Constraint(sites, rule=lambda m, i: sum(m.x[i, :]) == 1)
    m.balance = pyo.Constraint(sites, rule=lambda m, i: sum(m.x[:, i]) == 1)
    m.fleet = pyo.Constraint(expr=sum(m.x[0, :]) <= problem.vehicles)
    m.first = pyo.Constraint(sites, rule=lambda m, i: m.a[i] >= t[0][i] * m.x[0, i])
    m.later = pyo.Constraint(inner, rule=lambda m, i, j: m.a[i] + t[i][j] <= m.a[j] + M * (1 - m.x[i, j]))
    m.order = pyo.Constraint(inner, rule=lambda m, i, j: m.u[i] + 1 <= m.u[j] + n * (1 - m.x[i, j]))
    m.waiting = pyo.Objective(expr=sum(m.a[:]))
    return m
