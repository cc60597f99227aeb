"""`reliefroute verify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from reliefroute.cli import exits
from reliefroute.cli.options import AsJson, ProblemOptions
from reliefroute.cli.terminal import live_line, say, say_json


def command(
    certificate: Annotated[Path, Argument(metavar="PROOF", help="A certificate: .json or .json.gz.")],
    options: ProblemOptions,
    file: Annotated[
        Path | None, Argument(metavar="[FILE]", help="The problem that the certificate must be about.")
    ] = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", min=0, help="Give up after this long. By default, never.")
    ] = None,
    no_numba: Annotated[bool, Option("--no-numba", help="Check in plain Python, without compiling.")] = False,
    as_json: AsJson = False,
) -> int:
    """Check a certificate, without trusting the solver that wrote it."""
    from reliefcore.errors import InputError
    from reliefroute.namesakes import holding_our_names
    from verify.certificates.checking import verify_certificate

    about = None
    if file is not None:
        from mipmodels.certifying.document import statement

        about = statement(options.load(file))
    elif options != ProblemOptions(solving=options.solving):
        raise InputError("the options of a problem need its FILE: a certificate holds a problem of its own")
    with live_line() as show, holding_our_names():
        verdict = verify_certificate(
            certificate, time_limit, on_progress=show, numba=False if no_numba else None, about=about
        )
    if not verdict.readable:
        raise InputError(verdict.reason, certificate)
    if as_json:
        bound = None if verdict.bound == float("inf") else verdict.bound
        say_json(
            {"valid": verdict.valid, "bound": bound, "reason": verdict.reason, "seconds": verdict.seconds}
        )
    else:
        say(f"{'valid' if verdict.valid else 'not valid'}: {verdict.reason} ({verdict.seconds:.2f} s)")
    return exits.OK if verdict.valid else exits.FAILED
