"""Options that the commands for the paper's experiments share."""

from pathlib import Path
from typing import Annotated

from typer import Option

Data = Annotated[
    Path | None,
    Option(
        help="A folder with CVRPLIB files at any depth. Without one, instances are generated.",
        metavar="DIR",
        envvar="RELIEFROUTE_DATA",
    ),
]
Out = Annotated[
    Path,
    Option(help="Where the results go. A second run goes on from the solves saved there.", metavar="DIR"),
]
Certificates = Annotated[
    Path | None, Option(help="Save a certificate of each result in this folder.", metavar="DIR")
]
Scheduler = Annotated[
    str | None, Option(help="Solve on the workers of this Dask scheduler.", metavar="ADDRESS")
]


def names(listed: str | None) -> list[str]:
    """The names in an option such as `--only A,Golden_1`."""
    return [name.strip() for name in (listed or "").split(",") if name.strip()]
