"""Reads a release's `interface.txt` and says which of its lines no longer hold. A line is one of:

module:function(a, b=1, *, c=...)    a call; `...` stands for a default that is not a plain literal
module:Class.attribute               a name that is not called
reliefroute solve FILE               a command and its arguments
reliefroute solve --first VALUE      an option; a switch has no VALUE
"""

import inspect
from importlib import import_module

from typer.main import get_command

from reliefroute.cli.app import build_app


def promises(path):
    return [line for line in path.read_text(encoding="utf-8").splitlines() if line and line[0] != "#"]


def breach(line):
    """Why a program that relies on this line would now fail, or None."""
    if ":" not in line.partition("(")[0]:
        return None if line in command_lines() else "the command line no longer takes this"
    target, bracket, parameters = line.partition("(")
    module, _, path = target.partition(":")
    try:
        owner = import_module(module)
        for name in path.split(".") if path else []:
            if not bracket and inspect.isclass(owner) and name in _fields(owner):
                return None
            owner = getattr(owner, name)
    except (ImportError, AttributeError) as error:
        return str(error)
    return call_breach(f"({parameters}", owner) if bracket else None


def call_breach(promised, function):
    """Each call that the promised signature allows must bind to the same names and defaults."""
    namespace = {}
    exec(f"def promised{promised}: pass", namespace)
    then, now = (inspect.signature(f).parameters for f in (namespace["promised"], function))
    for position, old in enumerate(then.values()):
        new = now.get(old.name)
        if old.kind in (old.VAR_KEYWORD, old.VAR_POSITIONAL):
            if not any(p.kind == old.kind for p in now.values()):
                return f"{old} is gone"
        elif new is None or new.kind not in (old.kind, old.POSITIONAL_OR_KEYWORD):
            return f"{old.name} is gone, or must be passed in another way"
        elif old.kind != old.KEYWORD_ONLY and list(now).index(old.name) != position:
            return f"{old.name} has moved"
        elif old.default is not old.empty and new.default is new.empty:
            return f"{old.name} has lost its default"
        elif old.default not in (old.empty, ...) and new.default != old.default:
            return f"the default of {old.name} has changed"
    for new in now.values():
        if new.name not in then and new.default is new.empty and "*" not in str(new).partition(":")[0]:
            return f"{new.name} is new and has no default"
    return None


def command_lines():
    """Today's commands and options, as lines of the list."""
    root = get_command(build_app())
    commands = {"reliefroute": root} | {f"reliefroute {name}": c for name, c in root.commands.items()}
    lines = []
    for name, command in commands.items():
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        required = sum(argument.required for argument in arguments)
        for given in range(required, len(arguments) + 1):
            lines.append(" ".join([name, *(argument.name.upper() for argument in arguments[:given])]))
        for option in command.params:
            if option not in arguments:
                lines += [f"{name} {flag}{'' if option.is_flag else ' VALUE'}" for flag in option.opts]
    return lines


def _fields(cls):
    """The attributes that only the instances have."""
    declared = {name for base in cls.__mro__ for name in getattr(base, "__annotations__", ())}
    return declared | set(getattr(getattr(cls.__init__, "__code__", None), "co_names", ()))
