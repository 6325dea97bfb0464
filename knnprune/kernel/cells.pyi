import numpy as np
from numpy.typing import NDArray

from .progress import _Share

def gaps_in_cells(points: NDArray[np.float64], share: _Share) -> NDArray[np.float64]: ...
