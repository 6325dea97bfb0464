"""What an `Archive` does with rows once they are checked: dominance, epsilon boxes and the capacity.

A `GrowingFront` decides on dominance. It sees each row as its *key*: its costs, or with an epsilon its box.
With a capacity it also keeps the keys of discarded rows, so that the rows that they dominate cannot enter.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Indices, Mask, for_kernel
from .batches import Batch, joined
from .selection.dominance.epsilon_boxes import box_winners
from .selection.dominance.growing_front import GrowingFront, Labels
from .selection.options import Measure, Numbers, SelectionOptions
from .selection.pruning import select_rows

LARGEST = np.finfo(np.float64).max
LEAST_REMEMBERED = 30_000
REMEMBERED_PER_PLACE = 10
SHARE_NOT_FORGOTTEN = 0.75
# Joining the batches takes time in proportion to all rows, so it waits until it frees that much memory.
SPARE_ROWS = 1024
ROWS_AS_LARGE_AS_A_BATCH = 16


class Rules(NamedTuple):
    maximize: tuple[bool, ...]
    capacity: int | None
    measure: Measure
    epsilon: Numbers | None


class RunningFront:
    """It starts with `rows`, and with the keys that `discarded()` has returned beside them."""

    def __init__(self, rules: Rules, rows: Batch, discarded: Floats | None = None) -> None:
        self.rules = rules
        self.template = rows.take(np.arange(0))
        """No rows, but the shapes and types of all."""
        self._signs = np.where(rules.maximize, -1.0, 1.0)
        self._start(rows, discarded)

    def __len__(self) -> int:
        return len(self._front) if self.rules.capacity is None else len(self.rows().points)

    def rows(self) -> Batch:
        """Return the rows of the front, in the order of their arrival. The caller must not change them."""
        return self._join()[0]

    def discarded(self) -> Floats:
        """Return the keys of the discarded rows that are remembered, in lexicographic order."""
        keys, labels = self._front.rows()
        keys = keys[~np.isin(labels, self._join()[1])]
        return keys.take(np.lexsort(keys.T[::-1]), axis=0)

    def add(self, batch: Batch, is_usable: Mask | None) -> Mask:
        """Add the usable rows, or all for None, and mark those that are in the front afterwards."""
        offered = None if is_usable is None else np.flatnonzero(is_usable)
        points = batch.points if offered is None else batch.points.take(offered, axis=0)
        keys = self._keys(points)
        if self.rules.epsilon is not None and len(keys) > 0:
            winners = self._box_winners(points, keys)
            keys, offered = keys[winners], winners if offered is None else offered[winners]
        earlier, count = self._batches, len(self._batches)
        try:
            entered = self._offer(batch, offered, keys)
        except BaseException:  # After Ctrl-C, the tree may hold rows that were never stored.
            self._start(joined([rows for rows, _ in earlier[:count]]))
            raise
        if offered is None:
            return entered
        marks = np.zeros(len(batch.points), np.bool_)
        marks[offered] = entered
        return marks

    def _start(self, rows: Batch, discarded: Floats | None = None) -> None:
        keys = self._keys(rows.points)
        discarded = keys[:0] if discarded is None else for_kernel(discarded)
        self._front = GrowingFront(discarded, np.arange(len(discarded), dtype=np.int64))
        self._front.offer(keys, len(discarded), replace_equal=True)
        self._next_label = len(discarded) + len(keys)
        # The rows that have entered, with their labels in the tree. Some may have left the front since.
        self._batches = [(rows, np.arange(len(discarded), self._next_label, dtype=np.int64))]
        self._stored_rows, self._is_joined = len(keys), False

    def _costs(self, points: Floats) -> Floats:
        return for_kernel(points * self._signs if any(self.rules.maximize) else points)

    def _keys(self, points: Floats) -> Floats:
        costs = self._costs(points)
        if self.rules.epsilon is None:
            return costs
        # A key must not depend on the rest of its batch, so all boxes too far out to number count as one.
        with np.errstate(over="ignore"):
            return np.floor(costs / self.rules.epsilon).clip(-LARGEST, LARGEST)

    def _box_winners(self, points: Floats, keys: Floats) -> Indices:
        """Return the new rows that beat all other rows of their box, ascending."""
        holders, rivals = self._front.labels_of(keys), points[:0]
        can_win = holders < 0
        if not can_win.all():
            rows, labels = self._join()
            rivals = rows.points[np.isin(labels, holders)]
            can_win |= np.isin(holders, labels)  # A box that was discarded stays so.
        costs = self._costs(np.concatenate([rivals, points]))
        winners = box_winners(costs, np.array(self.rules.epsilon), [])[1] - len(rivals)
        return np.intersect1d(winners, np.flatnonzero(can_win), assume_unique=True)

    def _offer(self, batch: Batch, offered: Indices | None, keys: Floats) -> Mask:
        first_label = self._next_label
        self._next_label += len(keys)
        entered = self._front.offer(keys, first_label, replace_equal=self.rules.epsilon is not None)
        (new,) = entered.nonzero()
        if len(new) == 0:
            return entered
        self._batches.append((batch.take(new if offered is None else offered[new]), first_label + new))
        self._stored_rows += len(new)
        self._is_joined = False
        if self.rules.capacity is not None:
            labels = self._fit(self.rules.capacity)
            entered[:] = False
            entered[labels[labels >= first_label] - first_label] = True
        elif self._stored_rows + ROWS_AS_LARGE_AS_A_BATCH * len(self._batches) > 2 * len(self) + SPARE_ROWS:
            self._join()
        return entered

    def _join(self) -> tuple[Batch, Labels]:
        """Make one batch of the rows that are still in the front, and return it with their labels."""
        if not self._is_joined:
            rows = joined([rows for rows, _ in self._batches])
            labels = np.concatenate([labels for _, labels in self._batches])
            if len(labels) < len(self._front):  # The tree has many discarded rows, so listing all is slow.
                is_held = self._front.labels_of(self._keys(rows.points)) == labels
            else:
                is_held = np.isin(labels, self._front.rows()[1])
            self._keep(rows, labels, np.flatnonzero(is_held))
        return self._batches[0]

    def _keep(self, rows: Batch, labels: Labels, kept: Indices) -> None:
        self._batches = [(rows.take(kept), labels[kept])]
        self._stored_rows, self._is_joined = len(kept), True

    def _fit(self, capacity: int) -> Labels:
        """Discard rows and forget keys as far as need be. Returns the labels that the kept rows had."""
        rows, labels = self._join()
        if len(labels) > capacity:
            options = SelectionOptions(self.rules.measure, maximize=self.rules.maximize)
            self._keep(rows, labels, select_rows(rows.points, capacity, options))
            rows, labels = self._join()
        limit = max(LEAST_REMEMBERED, REMEMBERED_PER_PLACE * capacity)
        if len(self._front) - len(labels) > limit:
            # Evenly spread keys keep out more rows than the oldest or the newest do.
            keys = self.discarded()
            self._start(rows, keys[select_rows(keys, int(limit * SHARE_NOT_FORGOTTEN), SelectionOptions())])
        return labels
