"""Each outside solver's own words for a time limit, a gap of zero, the threads and the seed.

Pyomo's `timelimit=` never reaches Gurobi, CPLEX's library or Xpress, so they get an option as well. A solver
that is not listed gets `timelimit=` alone, and its bound stands as it reports it.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

#: Every solver takes a seed below this.
_SEEDS = 2_000_000_000


@dataclass(frozen=True)
class Dialect:
    install: str = "install it and put it on the PATH"
    #: The names of its options. None if it has no such option, or for `seconds` if `timelimit=` does it.
    seconds: str | None = None
    threads: str | None = None
    seed: str | None = None
    #: The options that ask for a full proof, and those that switch presolve off.
    proof: Mapping[str, Any] = field(default_factory=dict)
    no_presolve: Mapping[str, Any] = field(default_factory=dict)
    #: Whether Pyomo can tell a run that timed out from one that ended. If not, no late verdict is a proof.
    clear_verdicts: bool = False

    def options(self, seconds: float, threads: int, seed: int, presolve: bool) -> dict[str, Any]:
        named = {
            self.seconds: seconds if math.isfinite(seconds) else None,
            self.threads: threads,
            self.seed: 1 + seed % (_SEEDS - 1),  # to CBC, 0 means the time of day
        }
        given = {name: value for name, value in named.items() if name is not None and value is not None}
        return {**given, **self.proof, **({} if presolve else self.no_presolve)}


DIALECTS = {
    "cbc": Dialect(
        "install it with: pip install 'pulp>=3.3.1,<4'",
        threads="threads",
        seed="randomCbcSeed",
        proof={"ratioGap": 0, "allowableGap": 0},
        no_presolve={"presolve": "off", "preprocess": "off"},
    ),
    "cplex": Dialect(
        "install it with: pip install cplex",
        *("timelimit", "threads", "randomseed"),
        proof={"mip_tolerances_mipgap": 0},
        no_presolve={"preprocessing_presolve": 0},
        clear_verdicts=True,
    ),
    "glpk": Dialect(
        "install glpsol, for example with: apt install glpk-utils, or conda install glpk",
        proof={"mipgap": 0},
        no_presolve={"nointopt": ""},
        clear_verdicts=True,
    ),
    "gurobi": Dialect(
        "install it with: pip install gurobipy",
        *("TimeLimit", "Threads", "Seed"),
        proof={"MIPGap": 0},
        no_presolve={"Presolve": 0},
        clear_verdicts=True,
    ),
    "scip": Dialect(
        "install it with: pip install pyscipopt",
        seed="randomization/randomseedshift",  # its search has one thread
        proof={"limits/gap": 0, "display/verblevel": 0, "heuristics/completesol/maxunknownrate": 1},
        no_presolve={"presolving/maxrounds": 0},
        clear_verdicts=True,
    ),
    "xpress": Dialect(
        "install it with: pip install xpress",
        *("timelimit", "threads", "randomseed"),
        proof={"miprelstop": 0},
        no_presolve={"presolve": 0},
    ),
}


def family(name: str) -> str:
    """The solver behind one of Pyomo's names: gurobi for appsi_gurobi and for gurobi_direct_v2."""
    return name.removeprefix("appsi_").split("_")[0]


def dialect_of(name: str) -> Dialect:
    return DIALECTS.get(family(name), Dialect())
