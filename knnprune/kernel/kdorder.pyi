import numpy as np
from numpy.typing import NDArray

from .progress import _Share

def kd_order(points: NDArray[np.float64], share: _Share) -> NDArray[np.int32]: ...
