"""What a job is asked to do. These travel to batch workers, so they stay small and import little."""

from dataclasses import dataclass
from typing import NamedTuple

from knnprune.selection.options import SelectionOptions

from ..tables.options import ReadOptions
from .objective_order import ObjectiveOrder


@dataclass(frozen=True)
class PruneSettings:
    """How to prune, whichever the file."""

    reading: ReadOptions
    selection: SelectionOptions
    to: str | None = None
    order: ObjectiveOrder | None = None
    """In a batch: the first file's order of objectives, which flags with a list of values follow."""


class PruneTask(NamedTuple):
    """The files of one run. "-" is stdin or stdout; a companion is a pair of input and output."""

    sources: tuple[str, ...]
    target: str
    indices: bool = False
    source_column: str | None = None
    companions: tuple[tuple[str, str], ...] = ()
    annotate: bool = False
    with_statistics: bool = False
