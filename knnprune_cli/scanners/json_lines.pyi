import numpy as np
from numpy.typing import NDArray

NUMBER: int
STRING: int
BOOLEAN: int

def find_templates(
    text: NDArray[np.uint8], stops: NDArray[np.intp]
) -> tuple[NDArray[np.intp], list[bytes]]: ...
def find_scalars(
    text: NDArray[np.uint8], starts: NDArray[np.intp], stops: NDArray[np.intp], wanted: NDArray[np.intp]
) -> NDArray[np.intp]: ...
def join_lines(
    text: NDArray[np.uint8], starts: NDArray[np.intp], stops: NDArray[np.intp]
) -> NDArray[np.uint8]: ...
