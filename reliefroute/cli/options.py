"""Options that several commands share, each written once.

A command takes a whole group by having a parameter of its type: `def command(file: File, options:
ProblemOptions, ...)`, then `problem = options.load(file)`. The single options at the end are used as types.
"""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from reliefcore.errors import InputError
from reliefroute.cli.terminal import note, warn

if TYPE_CHECKING:
    from reliefcore.problem import Problem


def _option(text: str, metavar: str, **settings: Any) -> Any:
    return Option(help=text, metavar=metavar, **settings)


def _assignments(option: str, given: list[str] | None, example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for assignment in given or []:
        name, sign, value = (part.strip() for part in assignment.partition("="))
        if not sign:
            raise InputError(f"{option} takes a name and a value, as in {example}; got {assignment!r}")
        if found.setdefault(name.lower(), value) != value:
            raise InputError(f"{option} sets {name} twice")
    return found


@dataclass(frozen=True)
class ProblemOptions:
    """What turns a file into a problem."""

    objective: Annotated[
        str, _option("cost (total travel), minsum (sum of arrivals) or minmax (latest arrival).", "NAME")
    ] = "minsum"
    vehicles: Annotated[
        int | None,
        _option("The most vehicles. Default: the file's VEHICLES, else the -kN in its name, else 1.", "K"),
    ] = None
    capacity: Annotated[
        str | None, _option("The most demand on one route. Default: the file's.", "X|none")
    ] = None
    max_stops: Annotated[int | None, _option("The most sites on one route.", "Q")] = None
    count_return: Annotated[bool, Option("--count-return", help="Count each return as an arrival.")] = False
    first: Annotated[int | None, _option("Keep only the depot and the first N sites.", "N")] = None
    rounding: Annotated[str, _option("Of the legs: file, nearest, floor, floor-tenth or exact.", "HOW")] = (
        "file"
    )
    ignore_unsupported: Annotated[
        bool, Option("--ignore-unsupported", help="Go on without time windows, DISTANCE and the like.")
    ] = False
    matrix: Annotated[
        Path | None, _option("Travel times: a matrix, a list of pairs, or a road router's JSON.", "FILE")
    ] = None
    depot: Annotated[
        str | None, _option("The depot's name. Default: the one that a column marks, else the first.", "NAME")
    ] = None
    speed: Annotated[float | None, _option("Turn distances into minutes at this speed.", "KMH")] = None
    weight_column: Annotated[
        str | None, _option("The column that weights each arrival in minsum.", "NAME")
    ] = None
    encoding: Annotated[str | None, _option("Of a file that is not Unicode, such as cp1252.", "NAME")] = None
    decimal: Annotated[
        str | None, _option("The decimal mark of a table, where 1,234 is ambiguous.", "point|comma")
    ] = None
    sheet: Annotated[str | None, _option("The workbook's sheet that lists the places.", "NAME")] = None
    column: Annotated[
        list[str] | None,
        _option(
            "The column for a role, as in demand=Kits; none for no column. Roles: name, id, latitude, "
            "longitude, position, lonlat, x, y, demand, weight, service, depot, window; from, to, time. "
            "May be repeated.",
            "ROLE=HEADING",
        ),
    ] = None
    unit: Annotated[
        list[str] | None,
        _option(
            "The unit of the coordinates (degrees, m, km, mi, ft, plain), the legs (s, min, h, m, km, mi) or "
            "the service (s, min, h), as in legs=min. May be repeated.",
            "WHAT=UNIT",
        ),
    ] = None
    matrix_sheet: Annotated[str | None, _option("The sheet of --matrix that has the legs.", "NAME")] = None
    match: Annotated[
        str | None, _option("Take the matrix's rows in the places' order, whatever its labels.", "order")
    ] = None
    hidden_rows: Annotated[
        str | None, _option("For hidden or filtered places. Default: keep them, and warn.", "keep|skip")
    ] = None
    header_line: Annotated[int | None, _option("The line of the places' header.", "N")] = None
    separator: Annotated[str | None, _option("Of a table: comma, semicolon, tab, bar or space.", "NAME")] = (
        None
    )

    def load(self, file: Path) -> "Problem":
        """Read the problem, and say on standard error how the file was understood."""
        from reliefcore.review import problem_warnings

        problem = self.problem(file)
        for line in problem.instance.notes:
            note(line)
        if self.vehicles is None and problem.instance.vehicles is None:
            note("assuming 1 vehicle, since the file states no fleet; --vehicles sets one")
        warn(*problem_warnings(problem))
        return problem

    def problem(self, file: Path) -> "Problem":
        """Read the problem in silence."""
        from reliefcore.problem import Problem
        from reliefroute.formats import read

        capacity = self._capacity()
        instance = read(
            file,
            self.rounding,
            ignore_unsupported=self.ignore_unsupported,
            matrix=self.matrix,
            depot=self.depot,
            speed=self.speed,
            weight_column=self.weight_column,
            encoding=self.encoding,
            decimal=self.decimal,
            sheet=self.sheet,
            columns=_assignments("--column", self.column, "demand=Kits"),
            units=_assignments("--unit", self.unit, "legs=min"),
            matrix_sheet=self.matrix_sheet,
            match=self.match,
            hidden_rows=self.hidden_rows,
            header_line=self.header_line,
            separator=self.separator,
        )
        if self.first is not None:
            instance = instance.first(self.first)
        return Problem(instance, self.objective, self.vehicles, capacity, self.max_stops, self.count_return)

    def _capacity(self) -> float | None:
        if self.capacity is None:
            return None
        try:
            return math.inf if self.capacity.lower() == "none" else float(self.capacity)
        except ValueError:
            raise InputError(f"--capacity must be a number or none, got {self.capacity!r}") from None


@dataclass(frozen=True)
class SolverOptions:
    """How to solve. The fields are arguments of `solve`, under the same names."""

    method: Annotated[
        str,
        _option(
            "auto, routes, dp; the heuristics paper, search; or bard, bard-tight, flow, layered, cuts.",
            "NAME",
        ),
    ] = "auto"
    solver: Annotated[str, _option("The MIP solver of the Pyomo methods, such as scip or cbc.", "NAME")] = (
        "highs"
    )
    time_limit: Annotated[float, _option("Seconds for each solve.", "S")] = 60
    threads: Annotated[int | None, _option("The most cores to use. Default: all.", "N")] = None
    seed: Annotated[int, _option("Of the search's random choices.", "N")] = 0


File = Annotated[
    Path, Argument(metavar="FILE", help="TSPLIB or VRPLIB, a table or a map of places, or travel times.")
]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object instead of text.")]
Jobs = Annotated[int | None, _option("Solves to run at once. Default: one for each core.", "N")]


def with_shared_options(command: Callable[..., int | None]) -> Callable[..., int | None]:
    """Show Typer each field of a group as an option, and hand the command the group as one object."""
    own = inspect.signature(command, eval_str=True).parameters
    groups: dict[str, Any] = {name: p.annotation for name, p in own.items() if is_dataclass(p.annotation)}
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}
    flat = [p for name in own for p in (members[name].values() if name in groups else [own[name]])]

    @wraps(command)
    def regrouped(**arguments: Any) -> int | None:
        made = {name: groups[name](**{key: arguments.pop(key) for key in members[name]}) for name in groups}
        return command(**arguments, **made)

    regrouped.__signature__ = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in flat])  # type: ignore[attr-defined]
    regrouped.__annotations__ = {p.name: p.annotation for p in flat}
    return regrouped
