"""Places, loads and limits as they are named when a problem has no plan."""

from collections.abc import Callable, Sequence

from reliefcore.display import rounded
from reliefcore.problem import Problem
from reliefcore.readable import Readable


def place(problem: Problem, number: int) -> str:
    """Its name, or such as "site 4" if that is only a number."""
    name, role = problem.instance.names[number], "depot" if number in problem.instance.depots else "site"
    return f"{role} {name}" if name.isdigit() else name


def load(problem: Problem, amount: float) -> str:
    """Such as "21,400 kg", if the files name the unit of the demands."""
    return f"{figure(amount)} {load_unit(problem)}".rstrip()


def load_unit(problem: Problem) -> str:
    account = problem.instance.account
    return account.load_unit if account else ""


def figure(amount: float) -> str:
    """Enough digits to tell an amount from a limit that it passes."""
    return rounded(amount, 12)


def cost(problem: Problem, amount: float) -> str:
    return Readable(problem).measure("cost", amount)


def apart(needed: float, limit: float, show: Callable[[float], str], gap: Callable[[float], str]) -> str:
    """`needed` in words, and by how much it passes the limit if rounding would hide that."""
    return show(needed) if show(needed) != show(limit) else f"{show(needed)} ({gap(needed - limit)} more)"


def listed(phrases: Sequence[str]) -> str:
    return " and ".join([", ".join(phrases[:-1]), phrases[-1]]) if len(phrases) > 1 else phrases[0]
