import numpy as np
from numpy.typing import NDArray

from .kdtree import KdTree
from .pulse import Pulse

class Inclusion:
    def __init__(self, tree: KdTree) -> None: ...
    def grow(self, first_rows: NDArray[np.intp], n: int, pulse: Pulse) -> NDArray[np.intp]: ...

def narrow_gaps(
    points: NDArray[np.float64],
    newcomers: NDArray[np.float64],
    gaps: NDArray[np.float64],
    start: int,
    stop: int,
    pulse: Pulse,
) -> None: ...
