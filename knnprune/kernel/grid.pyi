import numpy as np
from numpy.typing import NDArray

from .progress import StepCounter

def rows_left_by_grid(
    points: NDArray[np.float64],
    signs: NDArray[np.float64],
    lows: NDArray[np.float64],
    highs: NDArray[np.float64],
    steps: int,
    counter: StepCounter,
) -> NDArray[np.intp]: ...
