"""Handing a command a whole group of options as one object."""

import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from functools import wraps
from typing import Any

from reliefroute.cli.options import ProblemOptions, SolverOptions


def with_shared_options(command: Callable[..., int | None]) -> Callable[..., int | None]:
    """Show Typer each field of a group as an option, and hand the command the group as one object."""
    own = inspect.signature(command, eval_str=True).parameters
    groups: dict[str, Any] = {name: p.annotation for name, p in own.items() if is_dataclass(p.annotation)}
    members = {
        name: {key: p for key, p in inspect.signature(group).parameters.items() if key != "solving"}
        for name, group in groups.items()
    }
    flat = [p for name in own for p in (members[name].values() if name in groups else [own[name]])]

    @wraps(command)
    def regrouped(**arguments: Any) -> int | None:
        settings = {f.name: arguments[f.name] for f in fields(SolverOptions) if f.name in arguments}
        made = {name: groups[name](**{key: arguments.pop(key) for key in members[name]}) for name in groups}
        for name, group in made.items():
            if isinstance(group, ProblemOptions):
                made[name] = replace(group, solving=SolverOptions(**settings))
        return command(**arguments, **made)

    regrouped.__signature__ = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in flat])  # type: ignore[attr-defined]
    regrouped.__annotations__ = {p.name: p.annotation for p in flat}
    return regrouped
