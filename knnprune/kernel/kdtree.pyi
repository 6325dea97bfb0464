import numpy as np
from numpy.typing import NDArray

from .progress import StepCounter, _Share
from .search import NeighbourSearch

class KdTree(NeighbourSearch):
    def __init__(
        self, points: NDArray[np.float64], share: _Share, manhattan: bool = False, vector_bits: int = 512
    ) -> None: ...
    def measure_nearest(
        self,
        queries: NDArray[np.float64] | None,
        distances: NDArray[np.float64],
        start: int,
        stop: int,
        counter: StepCounter,
        radius: float = ...,
    ) -> None: ...

def find_nearest_rows(
    tree: KdTree,
    queries: NDArray[np.float64],
    nearest_rows: NDArray[np.intp],
    start: int,
    stop: int,
    counter: StepCounter,
) -> None: ...
