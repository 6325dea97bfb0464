"""What the flags of `stats` ask for."""

from collections.abc import Sequence
from typing import NamedTuple

from ...tables.options import ReadOptions


class StatsSettings(NamedTuple):
    """How to read and measure, whichever the file."""

    reading: ReadOptions
    against: str | None
    """The file of the reference set, or "all" for the best rows of all inputs."""
    ref_point: Sequence[float] | None
    cumulative: bool
    threads: int | None

    @property
    def is_grouped(self) -> bool:
        return self.reading.per_set or self.reading.group_by is not None
