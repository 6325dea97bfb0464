"""The cells of a sheet in one array, so that a million of them need no loop in Python."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from knnprune.arrays import Mask

from .details import Position
from .times import StoredTime, Time

Cell = bool | int | float | str | Time | StoredTime
"""An empty cell is an empty string."""

EMPTY, TEXT, FLOAT, OTHER = range(4)
_KINDS: dict[type, int] = {str: TEXT, float: FLOAT}
_BLOCK_CELLS = 1 << 16


class Grid(NamedTuple):
    cells: NDArray[np.object_]
    """(rows, columns) of `Cell`."""
    kinds: NDArray[np.uint8]
    """Whether each cell is `EMPTY`, a `TEXT`, a `FLOAT` or any `OTHER`."""

    @classmethod
    def empty(cls, height: int, width: int) -> "Grid":
        return cls(np.full((height, width), "", object), np.full((height, width), EMPTY, np.uint8))

    @classmethod
    def of_rows(cls, rows: Iterator[Sequence[Cell]], height: int, width: int) -> "Grid":
        grid = cls.empty(height, width)
        for block in grid.blocks():
            cells, kinds = grid.cells[block].reshape(-1), grid.kinds[block].reshape(-1)
            flat = list(chain.from_iterable(islice(rows, block.stop - block.start)))
            cells[:] = np.fromiter(flat, object, len(cells))
            kinds[:] = np.frombuffer(bytes(_kinds_by_type(flat)), np.uint8)
            texts = np.flatnonzero(kinds == TEXT)
            kinds[texts[cells[texts] == ""]] = EMPTY
        return grid

    @property
    def filled(self) -> Mask:
        return np.not_equal(self.kinds, EMPTY)

    def blocks(self) -> Iterator[slice]:
        """Yield the rows in stretches that take little memory and little time."""
        height, width = self.cells.shape
        step = max(_BLOCK_CELLS // max(width, 1), 1)
        return (slice(top, min(top + step, height)) for top in range(0, height, step))

    def put(self, position: Position, cell: Cell) -> None:
        self.cells[position] = cell
        self.kinds[position] = EMPTY if cell == "" else _KINDS.get(type(cell), OTHER)

    def widened(self, height: int, before: int, width: int) -> "Grid":
        """Return a grid of that size, with the cells of this one behind `before` empty columns."""
        if self.cells.shape == (height, width):
            return self
        grid = Grid.empty(height, width)
        within = np.s_[: len(self.cells), before : before + self.cells.shape[1]]
        grid.cells[within], grid.kinds[within] = self
        return grid

    def lone_texts(self) -> Mask:
        """Return which rows hold a text and nothing else, as a title does."""
        is_lone: Mask = (self.filled.sum(axis=1) == 1) & (self.kinds == TEXT).any(axis=1)
        return is_lone

    def rows_to_transpose(self, skipped: int) -> list[int]:
        """Titles and empty rows have no place among the columns."""
        rows = np.flatnonzero(self.filled[skipped:].any(axis=1)) + skipped
        titles = self.lone_texts()[rows].argmin() if len(rows) else 0
        return list(map(int, rows[titles:]))

    def transposed(self, rows: list[int]) -> "Grid":
        return Grid(self.cells[rows].T, self.kinds[rows].T) if rows else Grid.empty(0, 0)


def _kinds_by_type(cells: Iterable[Cell]) -> Iterator[int]:
    return map(_KINDS.get, map(type, cells), repeat(OTHER))
