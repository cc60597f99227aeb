"""The ladder of Pyomo formulations. To add one, write its file and give it a line in FORMULATIONS.

Each file defines `build(problem, upper)` and `FORMULATION`. Pyomo is imported only when one is loaded.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mipmodels.formulations.protocol import Formulation

#: Each method's name, weakest first, and its file in this package.
FORMULATIONS = {
    "bard": "bard",
    "bard-tight": "bard_tight",
    "flow": "flow",
    "layered": "layered",
    "cuts": "cuts",
}
