"""Exact routing for relief efforts: the cheapest, the earliest and the fairest plans, with proofs."""

from typing import TYPE_CHECKING, Any

from reliefroute.namesakes import make_room, public
from reliefroute.version import __version__ as __version__

if TYPE_CHECKING:
    from mipmodels.formulations import build_model as build_model
    from mipmodels.formulations.protocol import Formulation as Formulation
    from reliefcore.errors import InputError as InputError
    from reliefcore.instance import Instance as Instance
    from reliefcore.problem import Problem as Problem
    from reliefcore.result import Result as Result
    from reliefcore.result import Status as Status
    from reliefcore.vehicles import VehicleType as VehicleType
    from reliefroute.formats import read as read
    from reliefroute.formats.inspection import inspect as inspect
    from reliefroute.formats.models import export as export
    from reliefroute.formats.plan_text import describe as describe
    from reliefroute.formats.plans import read_plan as read_plan
    from reliefroute.formats.saving import save as save
    from reliefroute.gaps.folders import measure_folder as measure_folder
    from reliefroute.gaps.measuring import benchmark as benchmark
    from reliefroute.gaps.measuring import measure_gap as measure_gap
    from reliefroute.ladder import compare_formulations as compare_formulations
    from reliefroute.ladder.marking import check_formulation as check_formulation
    from reliefroute.solving import solve as solve
    from reliefroute.solving.custom import solve_model as solve_model
    from reliefroute.tradeoffs.comparison import compare as compare
    from reliefroute.tradeoffs.frontier import Frontier as Frontier
    from reliefroute.tradeoffs.frontier import frontier as frontier
    from verify.certificates.checking import verify_certificate as verify_certificate
    from verify.checker import check as check
    from verify.crosscheck import cross_check as cross_check

# Each name is imported on first use, so that `reliefroute --help` does not wait for NumPy, Numba or Pyomo.
_HOMES = {
    "Formulation": "mipmodels.formulations.protocol",
    "Frontier": "reliefroute.tradeoffs.frontier",
    "InputError": "reliefcore.errors",
    "Instance": "reliefcore.instance",
    "Problem": "reliefcore.problem",
    "Result": "reliefcore.result",
    "Status": "reliefcore.result",
    "VehicleType": "reliefcore.vehicles",
    "benchmark": "reliefroute.gaps.measuring",
    "build_model": "mipmodels.formulations",
    "check": "verify.checker",
    "check_formulation": "reliefroute.ladder.marking",
    "compare": "reliefroute.tradeoffs.comparison",
    "compare_formulations": "reliefroute.ladder",
    "cross_check": "verify.crosscheck",
    "describe": "reliefroute.formats.plan_text",
    "export": "reliefroute.formats.models",
    "frontier": "reliefroute.tradeoffs.frontier",
    "inspect": "reliefroute.formats.inspection",
    "measure_folder": "reliefroute.gaps.folders",
    "measure_gap": "reliefroute.gaps.measuring",
    "read": "reliefroute.formats",
    "read_plan": "reliefroute.formats.plans",
    "save": "reliefroute.formats.saving",
    "solve": "reliefroute.solving",
    "solve_model": "reliefroute.solving.custom",
    "verify_certificate": "verify.certificates.checking",
}
__all__ = list(_HOMES)

make_room()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'reliefroute' has no attribute {name!r}")
    return public(_HOMES[name], name)


def __dir__() -> list[str]:
    return __all__
