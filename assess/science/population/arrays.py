"""Array types. Draws run along the last axis, and years or ages along the first.

Sums over draws use `einsum` and never a matrix product, whose rounding can depend on the number of
BLAS threads.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Indices = NDArray[np.intp]
Draws = Mapping[str, Array]
Range = tuple[float, float]
