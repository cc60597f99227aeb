import numpy as np
import pytest

from mipmodels.routes.goals import LeastValue, Narrowed
from mipmodels.routes.master.lp import Master
from mipmodels.routes.master.rows import BRANCH, Rows, first_rows
from mipmodels.routes.walks import Columns, as_walks
from reliefcore.generated import uniform
from reliefcore.problem import Problem
from reliefcore.run import Run


def test_a_trial_branch_that_is_interrupted_leaves_no_row_behind(monkeypatch):
    goal = LeastValue(Run(Problem(uniform(3), "cost", 2)), lambda: None)
    fleet, ends = goal.fleet(), np.arange(4) > 1
    master = Master(fleet, goal, first_rows(fleet), Columns.of(as_walks([[1, 2, 3]])))
    master.solve()

    def interrupt():
        raise Narrowed

    monkeypatch.setattr(master, "_optimise", interrupt)
    with pytest.raises(Narrowed):
        master.value_with(Rows.of_kind(BRANCH, ends, ends, -np.inf, 0))
    assert BRANCH not in master.rows.kind
