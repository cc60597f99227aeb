import pytest

from reliefcore.errors import InputError
from reliefcore.generated import uniform
from reliefcore.problem import Problem
from verify.enumeration import all_plans, optimum


@pytest.mark.parametrize(("vehicles", "count"), [(1, 120), (2, 360), (3, 480), (5, 501), (9, 501)])
def test_five_sites_have_as_many_plans_as_the_lah_numbers_add_up_to(vehicles, count):
    plans = [frozenset(map(tuple, plan)) for plan in all_plans(5, vehicles)]
    assert len(plans) == len(set(plans)) == count


def test_a_list_too_long_to_finish_is_refused():
    with pytest.raises(InputError, match="up to 8 sites, got 9"):
        optimum(Problem(uniform(9)))
