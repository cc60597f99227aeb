"""`python -m reliefroute.precompile` fills Numba's cache ahead of time, such as when an image is built."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from reliefroute.solving.methods import METHODS
from reliefroute.solving.preparation import available_cores


def precompile() -> None:
    """Compile every method's kernels, in one process for each package that has any."""
    packages: dict[str, list[str]] = {}
    for module in dict.fromkeys(module for method in METHODS.values() for module in method.kernels):
        packages.setdefault(module.partition(".")[0], []).append(f"import {module} as m; m.compile_kernels()")
    commands = [[sys.executable, "-c", "\n".join(lines)] for lines in packages.values()]
    with ThreadPoolExecutor(available_cores()) as pool:
        list(pool.map(subprocess.check_call, commands))


if __name__ == "__main__":
    precompile()
