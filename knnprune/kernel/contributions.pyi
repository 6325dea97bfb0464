import numpy as np
from numpy.typing import NDArray

from .progress import StepCounter

RAYS_PER_BLOCK: int
LARGEST_COORDINATE: int

class Contributions:
    def __init__(
        self, corners: NDArray[np.int32], slopes: NDArray[np.float32], weights: NDArray[np.float64]
    ) -> None: ...
    def remaining(self) -> NDArray[np.intp]: ...
    def thin(self, n: int, counter: StepCounter) -> None: ...
    def swap(self, counter: StepCounter) -> None: ...
