import numpy as np
from numpy.typing import NDArray

MOST_ROWS: int

class Pairs:
    ranks: NDArray[np.int32]
    def __init__(self, values: NDArray[np.float64], sets: NDArray[np.intp] | None = None) -> None: ...
    def count_dominated(self, choice: NDArray[np.int8]) -> int: ...
    def orient(
        self, choices: NDArray[np.int8], turn_costs: NDArray[np.float64], most_turned: int, share: float
    ) -> NDArray[np.bool_]: ...
    def survey(
        self, choices: NDArray[np.int8]
    ) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]: ...
