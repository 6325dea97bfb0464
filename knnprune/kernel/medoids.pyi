import numpy as np
from numpy.typing import NDArray

from .progress import StepCounter

_Floats32 = NDArray[np.float32]
_Indices = NDArray[np.intp]

class Assignment:
    def __init__(
        self, cost: int, ceiling: float, rows: _Floats32, medoids: _Indices, points: _Floats32
    ) -> None: ...
    @property
    def costs(self) -> memoryview: ...
    @property
    def nearest(self) -> memoryview: ...
    def assign(self, start: int, stop: int, counter: StepCounter) -> None: ...
    def sum_savings(
        self, limits: _Floats32, totals: NDArray[np.float64], start: int, stop: int, counter: StepCounter
    ) -> None: ...
    def swap(
        self, candidates: _Indices, fixed: int, taken: NDArray[np.uint8], counter: StepCounter
    ) -> None: ...
    def move_locally(
        self, candidates: _Indices, fixed: int, taken: NDArray[np.uint8], counter: StepCounter
    ) -> None: ...
