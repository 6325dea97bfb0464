import numpy as np
from numpy.typing import NDArray

from .kdtree import KdTree
from .progress import StepCounter, _Share

class FarthestPoints:
    def __init__(self, tree: KdTree) -> None: ...
    def grow(self, first_rows: NDArray[np.intp], n: int, counter: StepCounter) -> NDArray[np.intp]: ...

class DistanceBlocks:
    min_distances: NDArray[np.float64]
    count: int
    def __init__(
        self,
        points: NDArray[np.float64],
        min_distances: NDArray[np.float64] | float,
        share: _Share,
    ) -> None: ...
    def update(
        self, newly_kept: NDArray[np.float64], start: int, stop: int, counter: StepCounter
    ) -> None: ...
