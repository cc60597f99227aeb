"""Checks of arguments, with errors that name the argument, the value received and the values allowed."""

import math
from collections.abc import Collection
from numbers import Real
from typing import Any

import numpy as np

from reliefcore.arrays import Floats
from reliefcore.errors import InputError
from reliefcore.limits import MAX_NUMBER


def one_of(name: str, value: Any, allowed: Collection[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(allowed)}; got {value!r}")
    return str(value)


def whole_number(name: str, value: Any, least: int) -> int:
    if not (_is_number(value) and math.isfinite(value) and value == int(value) and value >= least):
        raise InputError(f"{name} must be a whole number of at least {least}, got {value!r}")
    return int(value)


def non_negative(name: str, value: Any) -> float:
    """A number from zero to infinity."""
    if not (_is_number(value) and value >= 0):
        raise InputError(f"{name} must be a number of at least 0, got {value!r}")
    return float(value)


def amount(name: str, value: Any) -> float:
    """A number from zero to the largest that an instance may hold."""
    if not (_is_number(value) and 0 <= value <= MAX_NUMBER):
        raise InputError(f"{name} must be a number from 0 to {MAX_NUMBER:g}, got {value!r}")
    return float(value)


def float_array(name: str, values: Any) -> Floats:
    """A private copy of the values, laid out as the compiled kernels expect."""
    try:
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold numbers, in rows of one length: {error}") from None


def require_amounts(name: str, values: Floats, or_infinite: bool = False) -> None:
    """Refuse the first entry that is negative, missing or huge."""
    if values.min() >= 0 and values.max() <= MAX_NUMBER:
        return
    fine = ((values >= 0) & (values <= MAX_NUMBER)) | ((values == math.inf) & or_infinite)
    if not fine.all():
        at = np.unravel_index(np.argmin(fine), values.shape)
        index, other = "".join(f"[{i}]" for i in at), ", or math.inf" * or_infinite
        raise InputError(
            f"{name}{index} must be a number from 0 to {MAX_NUMBER:g}{other}, got {values[at]:g}"
        )


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
