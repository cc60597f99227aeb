import reliefroute as rr
from reliefroute.solving.merging import best_of


def test_no_plan_loses_on_its_own_measure_to_another_and_no_proof_is_made_up(cases):
    plans = {"cost": [[1, 3, 2]], "minsum": [[1, 2, 3]], "minmax": [[2, 1, 3]]}  # each poor for its objective
    problem = rr.Problem(rr.read(cases / "figure-1a.tsp"))
    comparison = rr.compare(problem, lambda each: best_of(each, [plans[each.objective]], 1))
    assert [(result.value, result.status) for result in comparison.results.values()] == [
        (10, "feasible"),
        (11, "feasible"),
        (7, "feasible"),
    ]
    assert "Not every plan is proven" in comparison.findings()[-1]
