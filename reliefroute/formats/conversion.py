"""Bringing the legs and the service times into one unit."""

import numpy as np

from reliefcore.arrays import Floats
from reliefroute.formats.draft import Draft
from reliefroute.formats.units import KILOMETRES, SECONDS

#: A typical leg, in km or in minutes, is shorter than these. A longer one is in metres or seconds.
_LONGEST_KM, _LONGEST_MINUTES = 2_000, 600


def apply_speed(draft: Draft, times: Floats, speed: float, may_be_metres: bool) -> None:
    """Turn distances into minutes, in place."""
    if draft.unit in SECONDS:
        draft.warnings.append(f"--speed was not used, because the legs are times already, in {draft.unit}")
        return
    if not draft.unit and may_be_metres and (typical := typical_leg(times)) > _LONGEST_KM:
        draft.warnings.append(
            f"--speed took the distances for kilometres, which makes a typical leg {typical:,.0f} km; "
            "if they are metres, say --unit legs=m"
        )
    taken = {"km": "", "": ", taking the distances for kilometres"}.get(draft.unit, f", from {draft.unit}")
    draft.note("units", f"legs are minutes at {speed:g} km/h{taken}")
    factor = 60 * KILOMETRES.get(draft.unit, 1)
    times *= factor
    times /= speed
    draft.no_road = draft.no_road and draft.no_road * factor / speed
    draft.unit, draft.at_one_speed = "min", True


def convert_service(draft: Draft, times: Floats) -> None:
    if draft.service is None or not draft.service.any():
        return
    stated, unit = draft.service_unit, draft.unit
    if unit in KILOMETRES:
        name = "kilometres" if unit == "km" else unit
        draft.warnings.append(f"service times are added to legs in {name}; --speed turns those into minutes")
    elif stated and unit:
        draft.service = draft.service * SECONDS[stated] / SECONDS[unit]
        draft.note("units", f"service times are converted to the unit of the legs, {unit}")
    elif stated and stated == "min" and 3 <= typical_leg(times) <= _LONGEST_MINUTES:
        draft.note("units", "the legs are taken to be in the unit of the service times, min")
    elif stated:
        draft.warnings.append(
            f"service times are in {stated}, but nothing gives the unit of the legs, so the two were added "
            "as they are; name it, as in --unit legs=min"
        )
    elif unit:
        typical = float(np.median(draft.service[draft.service > 0]))
        if 90 < typical * SECONDS[unit] < 6 * SECONDS["h"] or unit == "min":
            draft.note("units", f"service times are taken to be in the unit of the legs, {unit}")
        else:
            draft.warnings.append(
                f"service times were taken to be in the unit of the legs, which makes a typical stop "
                f"{typical:g} {unit}; name their unit, as in --unit service=min"
            )


def typical_leg(times: Floats) -> float:
    legs = times[0, 1:][np.isfinite(times[0, 1:])]
    return float(np.median(legs)) if legs.size else 0
