"""What a formulation gives the driver."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from reliefcore.arrays import Floats
from reliefcore.problem import Problem
from reliefcore.run import Run

#: Pyomo has no type annotations. These names say what is meant.
Model: TypeAlias = Any
Expression: TypeAlias = Any
Row: TypeAlias = Any

Arc: TypeAlias = tuple[int, int]


class Cut(NamedTuple):
    """The row: sum of x[i, j] over `arcs` <= `upper`."""

    arcs: Sequence[Arc]
    upper: float


#: Given the value of each arc as a matrix, whole or fractional: rows that it breaks and no plan does.
Separator: TypeAlias = Callable[[Problem, Floats], Sequence[Cut]]


@dataclass(frozen=True)
class Formulation:
    """A formulation has no code for warm starts: the driver fixes `x` to the plan and solves for the rest."""

    #: Builds the model, starting from `routing.new_model`. The second argument is the value of a known plan,
    #: or infinity. The model may leave out plans that are worse than that, and no others.
    build: Callable[[Problem, float], Model]
    #: About how many variables the model would have, worked out without building it.
    variables: Callable[[Problem], int]
    #: What the formulation is for, if this problem is not among that; otherwise None.
    refusal: Callable[[Problem], str | None] = lambda problem: None
    #: For a model whose rows are too many to list. The driver calls it between solves and adds what it
    #: returns. Only a module's own function can be sent to another process, as solvers but HiGHS need.
    separate: Separator | None = None
    #: A faster way than the driver's to solve the unchanged model with HiGHS.
    solve: Callable[[Run], None] | None = None
    #: The size limit. Pyomo and HiGHS together take about ten kilobytes for each variable.
    most_variables: int = 250_000
    #: Whether it models every rule of the road. If not, a problem that sets one is refused.
    takes_rules: bool = False
    #: What results and tables call a user's own formulation. By default, the name of `build`.
    name: str = ""


@dataclass(frozen=True)
class Origin:
    """Where a model came from. It is kept in `model.as_built`, to tell later what was changed."""

    name: str
    separate: Separator | None = None
    #: The package's formulation that the model began as, with its objective and the names of its rows then.
    #: None for a user's own, whose objective only the user vouches for.
    base: str | None = None
    objective: Expression = None
    rows: tuple[str, ...] = ()


#: A name, a Formulation, a function from a problem to a model, or a model that is already built.
FormulationLike: TypeAlias = str | Formulation | Callable[[Problem], Model] | Model
