"""Names for the types that the packages pass around."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

#: A plan: for each vehicle used, its sites in the order visited. No depot and no empty route.
Routes: TypeAlias = list[list[int]]
RoutesLike: TypeAlias = Sequence[Sequence[int]]
