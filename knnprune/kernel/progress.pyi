from collections.abc import Callable
from typing import TypeAlias

class StepCounter:
    def __init__(self, listener: Callable[[], None]) -> None: ...
    @property
    def steps(self) -> int: ...

_Share: TypeAlias = Callable[[Callable[[int, int, StepCounter], None], int, int], None]
