"""Options that several commands share, each written once.

A command takes a whole group by having a parameter of its type: `def command(file: File, options:
ProblemOptions, ...)`, then `problem = options.load(file)`. The single options at the end are used as types.
"""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from reliefroute.cli import values
from reliefroute.cli.terminal import note, warn

if TYPE_CHECKING:
    from reliefcore.problem import Problem
    from reliefcore.result import Result


def _option(text: str, metavar: str, **settings: Any) -> Any:
    return Option(help=text, metavar=metavar, **settings)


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


@dataclass(frozen=True)
class ProblemOptions:
    """What turns a file into a problem."""

    objective: Annotated[
        str, _option("cost (total travel), minsum (sum of arrivals) or minmax (latest arrival).", "NAME")
    ] = "minsum"
    vehicles: Annotated[
        int | None,
        _option(
            "The most vehicles. Default: the file's or --fleet's, else the -kN in its name, else 1.", "K"
        ),
    ] = None
    capacity: Annotated[
        str | None, _option("The most demand on one route. Default: the file's.", "X|none")
    ] = None
    max_stops: Annotated[int | None, _option("The most sites on one route.", "Q")] = None
    count_return: Annotated[bool, Option("--count-return", help="Count each return as an arrival.")] = False
    first: Annotated[int | None, _option("Keep only the depots and the first N sites.", "N")] = None
    rounding: Annotated[str, _option("Of the legs: file, nearest, floor, floor-tenth or exact.", "HOW")] = (
        "file"
    )
    ignore_unsupported: Annotated[
        bool,
        Option(
            "--ignore-unsupported",
            help="Drop what is not modelled, and the file's windows, route limits and further depots.",
        ),
    ] = False
    matrix: Annotated[
        Path | None, _option("Travel times: a matrix, a list of pairs, or a road router's JSON.", "FILE")
    ] = None
    depot: Annotated[
        list[str] | None,
        _option(
            "A depot's name. May be repeated. Default: those that the file marks, else the first.", "NAME"
        ),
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
            "longitude, position, lonlat, x, y, demand, weight, service, depot, earliest, latest, window; "
            "from, to, time. May be repeated.",
            "ROLE=HEADING",
        ),
    ] = None
    unit: Annotated[
        list[str] | None,
        _option(
            "The unit of the coordinates (degrees, m, km, mi, ft, plain), the legs (s, min, h, m, km, mi), "
            "the service or the windows (s, min, h), as in legs=min. May be repeated.",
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
    max_duration: Annotated[
        str | None,
        _option("The most time on one route: in the legs' unit, or as in 8h. Default: the file's.", "X|none"),
    ] = None
    open_routes: Annotated[bool, Option("--open-routes", help="No vehicle comes back.")] = False
    fleet: Annotated[Path | None, _option("A table with a row for each type of vehicle.", "FILE")] = None
    start_time: Annotated[
        str | None, _option("The clock at time 0; windows may then be clock times.", "HH:MM")
    ] = None
    roads: Annotated[
        Path | None, _option("A table of links, over which legs are shortest paths.", "FILE")
    ] = None
    closed: Annotated[
        list[str] | None,
        _option("Close this link of --roads, or else this leg, both ways. May be repeated.", "A B"),
    ] = None
    max_cost: Annotated[
        str | None,
        _option(
            "The most that the plan may cost. 105% is of the least cost, which is solved for first.", "X"
        ),
    ] = None
    #: No option of its own: the command's settings, with which --max-cost 105% finds the least cost.
    solving: SolverOptions = SolverOptions()

    def inputs(self, file: Path) -> list[Path | None]:
        """The files that are read, and that no output may replace."""
        return [file, self.matrix, self.fleet, self.roads]

    def load(self, file: Path) -> "Problem":
        """Read the problem, and say on standard error how the file was understood."""
        return self.within_budget(self.pose_aloud(file))[0]

    def problem(self, file: Path) -> "Problem":
        """Read the problem in silence."""
        return self.within_budget(self.pose(file), aloud=False)[0]

    def pose_aloud(self, file: Path) -> "Problem":
        from reliefcore.review import problem_warnings

        problem = self.pose(file)
        for line in problem.instance.notes:
            note(line)
        if self.vehicles is None and problem.instance.vehicles is None:
            note("assuming 1 vehicle, since the file states no fleet; --vehicles sets one")
        warn(*problem_warnings(problem))
        return problem

    def pose(self, file: Path) -> "Problem":
        """Read the problem and solve nothing, so that a --max-cost in percent is not yet applied."""
        from reliefcore.problem import Problem
        from reliefroute.formats import read

        capacity, budget = values.capacity(self.capacity), values.cost_limit(self.max_cost)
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
            columns=values.assignments("--column", self.column, "demand=Kits"),
            units=values.assignments("--unit", self.unit, "legs=min"),
            matrix_sheet=self.matrix_sheet,
            match=self.match,
            hidden_rows=self.hidden_rows,
            header_line=self.header_line,
            separator=self.separator,
            fleet=self.fleet,
            roads=self.roads,
            closed=values.closures(self.closed),
            start_time=self.start_time,
            max_duration=self.max_duration,
            open_routes=self.open_routes,
        )
        if self.first is not None:
            instance = instance.first(self.first)
        for limit in ("capacity", "max_stops", "max_duration"):
            own = [each for each in instance.vehicle_types or () if getattr(each, limit) is not None]
            if own and getattr(self, limit) is not None:
                doubt = (
                    f"--{limit.replace('_', '-')} does not apply to {len(own)} vehicle type(s) with their own"
                )
                instance = replace(instance, warnings=(*instance.warnings, doubt))
        limits = (self.vehicles, capacity, self.max_stops, self.count_return)
        return Problem(
            instance, self.objective, *limits, open_routes=self.open_routes, max_cost=budget.amount
        )

    def within_budget(self, problem: "Problem", aloud: bool = True) -> "tuple[Problem, Result | None]":
        """Apply a --max-cost in percent. The solve for cost that this took comes back too."""
        if (percent := values.cost_limit(self.max_cost).percent) is None:
            return problem, None
        from reliefroute.cli.budget import solve_for_limit

        return solve_for_limit(problem, percent, aloud, **asdict(self.solving))


File = Annotated[
    Path,
    Argument(
        metavar="FILE", help="A benchmark file or its name, a table or a map of places, or travel times."
    ),
]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object instead of text.")]
CurveLimit = Annotated[
    float | None,
    _option("Seconds for each trade-off curve of --report. Default: what the solves leave, at most 20.", "S"),
]
Jobs = Annotated[int | None, _option("Solves to run at once. Default: one for each core.", "N")]
