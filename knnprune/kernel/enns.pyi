import numpy as np
from numpy.typing import NDArray

from .search import NeighbourSearch

class Enns(NeighbourSearch):
    def __init__(self, points: NDArray[np.float64]) -> None: ...
