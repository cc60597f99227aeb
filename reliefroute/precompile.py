"""`python -m reliefroute.precompile` fills Numba's cache ahead of time, such as when an image is built."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

from reliefroute.namesakes import holding_our_names
from reliefroute.solving.methods import METHODS
from reliefroute.solving.preparation import available_cores

_COMPILE = "import sys, reliefroute.precompile as this; this.compile_modules(sys.argv[1:])"


def precompile() -> None:
    """Compile the kernels of every method and of certificates, in one process for each package."""
    packages: dict[str, list[str]] = {}
    for module in dict.fromkeys(module for method in METHODS.values() for module in method.kernels):
        packages.setdefault(module.partition(".")[0], []).append(module)
    packages["certificates"] = ["mipmodels.certifying.warm_up"]
    commands = [[sys.executable, "-c", _COMPILE, *names] for names in packages.values()]
    with ThreadPoolExecutor(available_cores()) as pool:
        list(pool.map(subprocess.check_call, commands))


@holding_our_names()
def compile_modules(modules: list[str]) -> None:
    for module in modules:
        import_module(module).compile_kernels()


if __name__ == "__main__":
    precompile()
