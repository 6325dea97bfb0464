"""What a job is asked to do. These travel to batch workers, so they stay small and import little."""

from dataclasses import dataclass
from typing import NamedTuple

from ..selection.goal import Goal
from ..selection.method import Method
from ..tables.options import ReadOptions
from .objective_order import ObjectiveOrder


@dataclass(frozen=True)
class PruneSettings:
    """How to prune, whichever the file. `prune` and `batch` give the same bytes for the same recipe."""

    reading: ReadOptions
    goal: Goal
    method: Method
    maximize: str | None = None
    per_set: bool = False
    to: str | None = None
    order: ObjectiveOrder | None = None
    """In a batch: the first file's order of objectives, which the flags follow."""


class PruneTask(NamedTuple):
    """The files of one run. "-" is stdin or stdout; a companion is a pair of input and output."""

    sources: tuple[str, ...]
    target: str
    indices: bool = False
    source_column: str | None = None
    companions: tuple[tuple[str, str], ...] = ()
    annotate: bool = False
