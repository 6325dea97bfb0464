"""Greedy hypervolume subset selection with exact contributions, and then a local search by swaps.

Both stop when a budget of work is used up. `kernel/hypervolume.pyx` defines the corners and the gains.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....arrays import Floats, Indices
from ....kernel.hypervolume import UncoveredSpace
from ...workers import Workers
from .assignment import BLOCK_ROWS

# Gains are running sums, so their errors are a share of the largest gain that went into them.
ROUNDING, TOO_NEAR_ROUNDING = 1e-13, 1e-9

# Work is counted in the kernel's steps, so that it is the same on any machine. A million take about 0.2 s.
WORK_PER_ROW_AND_KEPT_ROW = 4
LEAST_WORK, MOST_WORK = 3_000_000, 40_000_000
EARLIEST_STOP = 1 / 8  # of the budget; the first rows say little about the later ones
WORK_FOR_RESTARTS, MOST_RESTARTS = 15_000, 12
# What an update of the gains costs in Python, in those units of work.
WORK_PER_UPDATE, ROWS_PER_UNIT, KEPT_ROWS_PER_UNIT, COPIED_ROWS_PER_UNIT = 100, 4000, 10, 50


class _State(NamedTuple):
    kept: NDArray[np.int32]
    gains: Floats
    block_gains: Floats
    volume: float
    largest_gain: float


class GreedySelection:
    """The kept rows, and the gain of every row: the hypervolume that it would add to them.

    Keeping or dropping a row changes only the gains of rows that reach into what it alone covers.
    `corners` must lie above the `floor`, and are quickest in k-d order.
    """

    def __init__(self, corners: Floats, floor: Floats, n: int, workers: Workers) -> None:
        self.kept = np.empty(0, np.int32)
        self._corners, self._n, self._workers = corners, n, workers
        blocks = _in_blocks(corners, floor)
        self._gains: Floats = (blocks - floor[:, None]).prod(axis=1).ravel()
        # With each block's best gain at hand, no update has to read all rows.
        self._block_gains = self._gains.reshape(-1, BLOCK_ROWS).max(axis=1)
        self._touched = np.zeros(len(blocks), bool)
        stack = np.empty((n + 1, 2, corners.shape[1]))
        self._uncovered = UncoveredSpace(
            corners, floor, blocks, _upper_corners(blocks), self._gains, self._touched, stack
        )
        self._largest_gain = float(self._gains.max())
        self._budget = min(max(WORK_PER_ROW_AND_KEPT_ROW * len(corners) * n, LEAST_WORK), MOST_WORK)
        self._work = self._work_limit = 0
        self._volume = self.done = 0.0

    def grow(self, required: Indices, uses_whole_budget: bool) -> bool:
        """Keep `required`, then the row that gains the most, until there are n or none gains anything.

        Returns False if it gave up. That is when it has used a larger share of the budget than of the n rows
        or, with `uses_whole_budget`, only when the whole budget is gone.
        """
        earliest_stop = 1 if uses_whole_budget else EARLIEST_STOP
        for position in range(self._n):
            self._show(position / self._n / 2)
            if self._work > self._budget * max(position / self._n, earliest_stop):
                return False
            row = required[position] if position < len(required) else self._best_row()
            if position >= len(required) and self._gains[row] <= 0:
                break
            self._keep(row)
        return True

    def improve(self, fixed: int) -> None:
        """Swap all but the first `fixed` rows until none moves. Then, if that was cheap, try other starts.

        Each of those puts a random row in place of the kept row nearest to it, and stays only if it pays.
        """
        self._work_limit = self._work + self._budget
        self._swap(fixed)
        if not fixed + 1 < len(self.kept) == self._n:
            return
        random = np.random.RandomState(0)
        for _ in range(min(MOST_RESTARTS, len(self._corners) - self._n)):
            if self._work > WORK_FOR_RESTARTS:
                break
            # Beside the whole volume, a gain may be too small to show, so we count from here.
            self._volume = 0
            before = self._state()
            row = int(random.randint(len(self._corners)))
            if self._gains[row] > TOO_NEAR_ROUNDING * self._largest_gain:
                offsets = self._corners[self.kept[fixed:]] - self._corners[row]
                self._drop(fixed + int((offsets**2).sum(axis=1).argmin()))
                self._keep(row)
                self._swap(fixed)
                if self._volume <= ROUNDING * max(self._largest_gain, before.largest_gain):
                    self._restore(before)

    def _swap(self, fixed: int) -> None:
        """Replace each row in turn with the best of all. A row that has had its turn goes to the back."""
        settled = 0
        while settled < len(self.kept) - fixed and self._work < self._work_limit:
            self._show(0.95 - 0.45 * (self._work_limit - self._work) / self._budget)
            row, before = self.kept[fixed], self._state()
            self._drop(fixed)
            best = self._best_row()
            if self._gains[best] > self._gains[row] + ROUNDING * self._largest_gain:
                self._keep(best)
                settled = 1
            else:
                self._restore(before._replace(kept=np.append(self.kept, row)))
                settled += 1

    def _keep(self, row: int) -> None:
        self._volume += self._gains[row]
        self._add_uncovered(self._corners[row], -1)
        self.kept = np.append(self.kept, np.int32(row))

    def _drop(self, position: int) -> None:
        row, self.kept = self.kept[position], np.delete(self.kept, position)
        self._add_uncovered(self._corners[row], 1)
        self._volume -= self._gains[row]
        self._largest_gain = max(self._largest_gain, self._gains[row])

    def _state(self) -> _State:
        self._work += len(self._gains) // COPIED_ROWS_PER_UNIT
        return _State(
            self.kept, self._gains.copy(), self._block_gains.copy(), self._volume, self._largest_gain
        )

    def _restore(self, state: _State) -> None:
        self.kept, self._gains[:], self._block_gains[:], self._volume, self._largest_gain = state

    def _best_row(self) -> int:
        """Computes the gains afresh once they are so small that rounding could decide."""
        best = self._argmax()
        if self._gains[best] < TOO_NEAR_ROUNDING * self._largest_gain:
            self._gains[:] = self._block_gains[:] = self._largest_gain = 0
            self._add_uncovered(self._corners.max(axis=0), 1)
            best = self._argmax()
        self._largest_gain = max(self._largest_gain, self._gains[best])
        return best

    def _argmax(self) -> int:
        first = int(self._block_gains.argmax()) * BLOCK_ROWS
        return first + int(self._gains[first : first + BLOCK_ROWS].argmax())

    def _add_uncovered(self, corner: Floats, sign: float) -> None:
        counter = self._workers.counter
        before = counter.steps
        self._uncovered.add_to_gains(corner, self.kept.copy(), sign, counter)
        changed = np.flatnonzero(self._touched)
        self._block_gains[changed] = self._gains.reshape(-1, BLOCK_ROWS)[changed].max(axis=1)
        self._touched[changed] = False
        self._work += counter.steps - before + WORK_PER_UPDATE
        self._work += len(self._corners) // ROWS_PER_UNIT + len(self.kept) // KEPT_ROWS_PER_UNIT

    def _show(self, done: float) -> None:
        self.done = done
        self._workers.begin_stage(done, done)


def _in_blocks(corners: Floats, floor: Floats) -> Floats:
    """The values as [block, objective, lane]. Rows with no volume fill the last block."""
    padding = np.full((-len(corners) % BLOCK_ROWS, corners.shape[1]), floor)
    return np.vstack((corners, padding)).reshape(-1, BLOCK_ROWS, corners.shape[1]).transpose(0, 2, 1).copy()


def _upper_corners(blocks: Floats) -> Floats:
    level = 1 << (len(blocks) - 1).bit_length()
    upper_corners = np.full((2 * level, blocks.shape[1]), -np.inf)
    upper_corners[level : level + len(blocks)] = blocks.max(axis=2)
    while level := level // 2:
        children = upper_corners[2 * level : 4 * level]
        upper_corners[level : 2 * level] = np.maximum(children[::2], children[1::2])
    return upper_corners
