"""A front that rows can be tested against and added to. See `kernel/front_tree.pyx`.

New rows go to the end of the tree, where they lie in no order. As in the logarithmic method of Bentley and
Saxe, each full run of slots is then sorted into k-d order, and several full runs are sorted again as one.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Mask
from ...kernel.front_tree import FrontTree
from ...kernel.kdorder import kd_order
from ..workers import Workers

Labels = NDArray[np.int64]

SHORTEST_RUN = 1024
RUNS_PER_MERGE = 4
ROWS_PER_TASK = 16_384


class GrowingFront:
    """Distinct rows of costs, of which none dominates another. Each has a label that is not negative."""

    def __init__(self, costs: Floats, labels: Labels) -> None:
        """Start with these rows, which must be such a front already."""
        self._build(costs, labels)

    def __len__(self) -> int:
        return self._tree.size

    def rows(self) -> tuple[Floats, Labels]:
        """Return the costs and the labels, in no particular order."""
        return self._tree.rows_from(0)

    def labels_of(self, costs: Floats) -> Labels:
        """Return the label of the row that equals each of these, or -1."""
        return self._tree.labels_of(costs)

    def dominates(self, points: Floats, signs: Floats, workers: Workers) -> Mask:
        """Mark the points that a row of the front dominates. Their costs are `points * signs`."""
        marks = np.empty(len(points), np.bool_)
        workers.share(partial(self._tree.mark_dominated, points, signs, marks), len(points), ROWS_PER_TASK)
        return marks

    def offer(self, costs: Floats, first_label: int, replace_equal: bool = False) -> Mask:
        """Add these rows as far as they belong to the front, and mark those that are in it afterwards.

        Their labels count up from `first_label`, which must be above all earlier ones.
        """
        entered = np.zeros(len(costs), np.bool_)
        done = 0
        while done < len(costs):
            end_of_run = (self._tree.next_slot // SHORTEST_RUN + 1) * SHORTEST_RUN
            done = self._tree.offer(costs, first_label, replace_equal, entered, done, end_of_run)
            if self._tree.next_slot == self._tree.slots:
                self._build(*self.rows())
            elif self._tree.next_slot == end_of_run:
                self._sort_last_run()
        return entered

    def _build(self, costs: Floats, labels: Labels) -> None:
        """Make a tree that is half full."""
        tree = FrontTree(costs.shape[1], (2 * len(costs) // SHORTEST_RUN + 1) * SHORTEST_RUN)
        tree.refill(0, *_in_kd_order(costs, labels))
        self._tree = tree

    def _sort_last_run(self) -> None:
        end, length = self._tree.next_slot, SHORTEST_RUN
        while end % (length * RUNS_PER_MERGE) == 0:
            length *= RUNS_PER_MERGE
        self._tree.refill(end - length, *_in_kd_order(*self._tree.rows_from(end - length)))


def _in_kd_order(costs: Floats, labels: Labels) -> tuple[Floats, Labels]:
    # Splitting by the order within each column makes the cells independent of units and outliers.
    places = np.empty(costs.shape)
    for column, values in zip(places.T, costs.T, strict=True):
        column[values.argsort()] = np.arange(len(costs))
    with Workers(threads=1) as workers:
        order = kd_order(places, workers.share)
    return costs.take(order, axis=0), labels.take(order)
