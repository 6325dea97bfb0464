import numpy as np
from numpy.typing import NDArray

from .progress import StepCounter

class FrontTree:
    slots: int
    next_slot: int
    size: int
    def __init__(self, objectives: int, slots: int) -> None: ...
    def rows_from(self, first_slot: int) -> tuple[NDArray[np.float64], NDArray[np.int64]]: ...
    def refill(self, first_slot: int, costs: NDArray[np.float64], labels: NDArray[np.int64]) -> None: ...
    def mark_dominated(
        self,
        points: NDArray[np.float64],
        signs: NDArray[np.float64],
        marks: NDArray[np.bool_],
        start: int,
        stop: int,
        counter: StepCounter,
    ) -> None: ...
    def labels_of(self, costs: NDArray[np.float64]) -> NDArray[np.int64]: ...
    def offer(
        self,
        costs: NDArray[np.float64],
        first_label: int,
        replace_equal: bool,
        entered: NDArray[np.bool_],
        start: int,
        stop_slot: int,
    ) -> int: ...
