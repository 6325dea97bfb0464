"""Greedy selection and swaps by exact hypervolume gains, for as long as a budget of work lasts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....arrays import Floats, Indices
from ....kernel.volumes import Uncovered
from ...workers import Workers
from .service import BLOCK_ROWS

# Gains are running sums, so their errors are a share of the largest gain that went into them.
ROUNDING, TOO_NEAR_ROUNDING = 1e-13, 1e-9

# Work is counted in the kernel's beats, so that it is the same on any machine. A million take about 0.2 s.
WORK_PER_ROW_AND_PLACE = 4
LEAST_WORK, MOST_WORK = 3_000_000, 40_000_000
EARLIEST_VERDICT = 1 / 8  # of the budget; the first steps say little about the later ones
WORK_FOR_RESTARTS, MOST_RESTARTS = 15_000, 12
# What a step costs beyond those beats
BEATS_PER_STEP, ROWS_PER_BEAT, KEPT_ROWS_PER_BEAT, COPIED_ROWS_PER_BEAT = 100, 4000, 10, 50


class _State(NamedTuple):
    kept: NDArray[np.int32]
    gains: Floats
    block_gains: Floats
    volume: float
    largest_gain: float


class Gains:
    """What each row would add to the kept ones. A row is the far corner of a box from the origin.

    Keeping or dropping a row changes only the gains of rows that reach into what it alone covers.
    `corners` must be positive, and are quickest in k-d order.
    """

    def __init__(self, corners: Floats, n: int, workers: Workers) -> None:
        self.kept = np.empty(0, np.int32)
        self._corners, self._n, self._workers = corners, n, workers
        blocks = _in_blocks(corners)
        self._gains: Floats = blocks.prod(axis=1).ravel()
        self._block_gains = self._gains.reshape(-1, BLOCK_ROWS).max(axis=1)  # so that no step reads all rows
        self._touched = np.zeros(len(blocks), bool)
        stack = np.empty((n + 1, 2, corners.shape[1]))
        self._uncovered = Uncovered(
            corners, blocks, _highest_corners(blocks), self._gains, self._touched, stack
        )
        self._largest_gain = float(self._gains.max())
        self._budget = min(max(WORK_PER_ROW_AND_PLACE * len(corners) * n, LEAST_WORK), MOST_WORK)
        self._work = self._deadline = 0
        self._volume = self.done = 0.0

    def grow(self, required: Indices, is_patient: bool) -> bool:
        """Keep `required`, then the row that gains the most, until there are n or none gains anything.

        Returns False if it gave up: when the work outran the progress or, if patient, the whole budget.
        """
        earliest_verdict = 1 if is_patient else EARLIEST_VERDICT
        for place in range(self._n):
            self._show(place / self._n / 2)
            if self._work > self._budget * max(place / self._n, earliest_verdict):
                return False
            row = required[place] if place < len(required) else self._best_row()
            if place >= len(required) and self._gains[row] <= 0:
                break
            self._keep(row)
        return True

    def improve(self, fixed: int) -> None:
        """Swap all but the first `fixed` rows until none moves. Then, if that was cheap, try other starts.

        Each of those puts a random row in place of the kept row nearest to it, and stays only if it pays.
        """
        self._deadline = self._work + self._budget
        self._swap(fixed)
        if not fixed + 1 < len(self.kept) == self._n:
            return
        chance = np.random.RandomState(0)
        for _ in range(min(MOST_RESTARTS, len(self._corners) - self._n)):
            if self._work > WORK_FOR_RESTARTS:
                break
            before = self._state()
            row = int(chance.randint(len(self._corners)))
            if self._gains[row] > TOO_NEAR_ROUNDING * self._largest_gain:
                offsets = self._corners[self.kept[fixed:]] - self._corners[row]
                self._drop(fixed + int((offsets**2).sum(axis=1).argmin()))
                self._keep(row)
                self._swap(fixed)
                if self._volume <= before.volume * (1 + ROUNDING):
                    self._restore(before)

    def _swap(self, fixed: int) -> None:
        """Replace each row in turn with the best of all. A row that has had its turn goes to the back."""
        settled = 0
        while settled < len(self.kept) - fixed and self._work < self._deadline:
            self._show(0.95 - 0.45 * (self._deadline - self._work) / self._budget)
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
        self._credit(self._corners[row], -1)
        self.kept = np.append(self.kept, np.int32(row))

    def _drop(self, place: int) -> None:
        row, self.kept = self.kept[place], np.delete(self.kept, place)
        self._credit(self._corners[row], 1)
        self._volume -= self._gains[row]

    def _state(self) -> _State:
        self._work += len(self._gains) // COPIED_ROWS_PER_BEAT
        return _State(
            self.kept, self._gains.copy(), self._block_gains.copy(), self._volume, self._largest_gain
        )

    def _restore(self, state: _State) -> None:
        self.kept, self._gains[:], self._block_gains[:], self._volume, self._largest_gain = state

    def _best_row(self) -> int:
        """Computes the gains afresh once they are so small that rounding could decide."""
        best = self._leader()
        if self._gains[best] < TOO_NEAR_ROUNDING * self._largest_gain:
            self._gains[:] = self._block_gains[:] = self._largest_gain = 0
            self._credit(self._corners.max(axis=0), 1)
            best = self._leader()
        self._largest_gain = max(self._largest_gain, self._gains[best])
        return best

    def _leader(self) -> int:
        first = int(self._block_gains.argmax()) * BLOCK_ROWS
        return first + int(self._gains[first : first + BLOCK_ROWS].argmax())

    def _credit(self, corner: Floats, sign: float) -> None:
        pulse = self._workers.pulse
        before = pulse.beats
        self._uncovered.credit(corner, self.kept.copy(), sign, pulse)
        changed = np.flatnonzero(self._touched)
        self._block_gains[changed] = self._gains.reshape(-1, BLOCK_ROWS)[changed].max(axis=1)
        self._touched[changed] = False
        self._work += pulse.beats - before + BEATS_PER_STEP
        self._work += len(self._corners) // ROWS_PER_BEAT + len(self.kept) // KEPT_ROWS_PER_BEAT

    def _show(self, done: float) -> None:
        self.done = done
        self._workers.begin_stage(done, done)


def _in_blocks(corners: Floats) -> Floats:
    """The values as [block, objective, lane]. Rows of zeros fill the last block."""
    padding = np.zeros((-len(corners) % BLOCK_ROWS, corners.shape[1]))
    return np.vstack((corners, padding)).reshape(-1, BLOCK_ROWS, corners.shape[1]).transpose(0, 2, 1).copy()


def _highest_corners(blocks: Floats) -> Floats:
    level = 1 << (len(blocks) - 1).bit_length()
    tops = np.zeros((2 * level, blocks.shape[1]))
    tops[level : level + len(blocks)] = blocks.max(axis=2)
    while level := level // 2:
        children = tops[2 * level : 4 * level]
        tops[level : 2 * level] = np.maximum(children[::2], children[1::2])
    return tops
