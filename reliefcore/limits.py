"""Limits on an instance. Input past one is refused before memory is allocated for it."""

from os import PathLike

from reliefcore.errors import InputError

#: The travel times of this many places take 288 MB.
MAX_PLACES = 6_000

#: No time, demand or weight may be larger, so that no sum of products overflows.
MAX_NUMBER = 1e15


def require_places(count: int, file: str | PathLike[str] | None = None, line: int | None = None) -> None:
    """Refuse an instance with too few or too many places."""
    if count < 2:
        raise InputError(f"an instance needs a depot and at least one site, got {count} place(s)", file, line)
    if count > MAX_PLACES:
        raise InputError(
            f"{count:,} places exceed the limit of {MAX_PLACES:,}; split the region or merge nearby places",
            file,
            line,
        )
