import numpy as np
from numpy.typing import NDArray

def distinct_rows(points: NDArray[np.float64]) -> NDArray[np.intp]: ...
