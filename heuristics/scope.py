"""Which problems the plain kernels can take."""

from reliefcore.problem import Problem


def is_plain(problem: Problem) -> bool:
    """Whether `Problem.legs` and one pair of limits say all. An open route only has a last leg of 0."""
    return set(problem.rules) <= {"open routes"}
