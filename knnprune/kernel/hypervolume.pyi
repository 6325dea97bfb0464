from typing import Any

import numpy as np
from numpy.typing import NDArray

from .progress import StepCounter

_Floats = NDArray[np.float64]
_Indices = NDArray[np.intp]

class UncoveredSpace:
    def __init__(
        self,
        corners: _Floats,
        floor: _Floats,
        blocks: _Floats,
        upper_corners: _Floats,
        gains: _Floats,
        touched: NDArray[np.bool_],
        stack: _Floats,
    ) -> None: ...
    def add_to_gains(
        self, corner: _Floats, kept: NDArray[np.int32], sign: float, counter: StepCounter
    ) -> None: ...

def best_penalized_subsets(
    x: NDArray[Any], y: NDArray[Any], penalty: float, areas: NDArray[Any], before: _Indices, hull: _Indices
) -> None: ...
def trace_back(before: _Indices, last: int, subset: _Indices) -> int: ...
