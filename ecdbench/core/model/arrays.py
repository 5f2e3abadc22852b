"""The array types of the public API."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Nodes = NDArray[np.int32]
"""The type of an array of node numbers, which are int32."""
Floats = NDArray[np.float64]
"""The type of an array of float64."""
Mask = NDArray[np.bool_]


def read_only(values: ArrayLike, dtype: DTypeLike) -> NDArray[Any]:
    """A contiguous copy of ``values`` that cannot be written to."""
    array = np.array(values, dtype=dtype, order="C")
    array.flags.writeable = False
    return array
