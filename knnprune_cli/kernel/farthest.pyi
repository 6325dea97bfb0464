import numpy as np
from numpy.typing import NDArray

from .kdtree import KdTree
from .pulse import Pulse, _Share

class Inclusion:
    def __init__(self, tree: KdTree) -> None: ...
    def grow(self, first_rows: NDArray[np.intp], n: int, pulse: Pulse) -> NDArray[np.intp]: ...

class Blocks:
    gaps: NDArray[np.float64]
    count: int
    def __init__(
        self,
        points: NDArray[np.float64],
        gaps: NDArray[np.float64] | float,
        share: _Share,
    ) -> None: ...
    def narrow(self, newcomers: NDArray[np.float64], start: int, stop: int, pulse: Pulse) -> None: ...
