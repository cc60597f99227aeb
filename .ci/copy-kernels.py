"""Usage: copy-kernels.py CACHE CHECKOUT NEW-CACHE

Numba names each folder of its cache after the path of the source. This copies a checkout's folders under the
names of the installed package. Numba itself still checks its version and the source, and compiles on a miss.
"""

import shutil
import sys
import sysconfig
from pathlib import Path

from numba.core.caching import UserProvidedCacheLocator

cache, checkout, new_cache = map(Path, sys.argv[1:])
installed = Path(sysconfig.get_path("purelib"))
name = UserProvidedCacheLocator.get_suitable_cache_subpath
moved = {
    name(source): name(installed / source.relative_to(checkout))
    for package in ("mipmodels", "heuristics", "verify")
    for source in (checkout / package).rglob("*.py")
}
for folder in cache.glob("*/*"):
    if folder.name in moved:
        shutil.copytree(folder, new_cache / folder.parent.name / moved[folder.name])
