"""Groups of sites that lie near each other."""

import numpy as np

from reliefcore.arrays import Flags, Floats


def nested_clusters(legs: Floats) -> Flags:
    """The sets that average linkage forms, one a row. Each comes after those within it."""
    from scipy.cluster.hierarchy import linkage

    sites = len(legs) - 1
    groups = list(np.eye(sites + 1, dtype=bool)[1:])
    if sites > 1:
        for one, other, *_ in linkage((legs + legs.T)[1:, 1:][np.triu_indices(sites, 1)], "average"):
            groups.append(groups[int(one)] | groups[int(other)])
    return np.array(groups)[sites:]
