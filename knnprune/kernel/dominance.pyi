import numpy as np
from numpy.typing import NDArray

from .progress import StepCounter

def rank_values(
    values: NDArray[np.float64], order: NDArray[np.intp], ranks: NDArray[np.float64], counter: StepCounter
) -> None: ...

class DominanceTree:
    def __init__(
        self,
        ranks: NDArray[np.float64],
        row_at: NDArray[np.int32],
        fronts: NDArray[np.int32],
        counter: StepCounter,
    ) -> None: ...
    def find_first_front(self, start: int, stop: int, counter: StepCounter) -> None: ...
    def find_later_fronts(self, slots: NDArray[np.intp], n: int, counter: StepCounter) -> None: ...
