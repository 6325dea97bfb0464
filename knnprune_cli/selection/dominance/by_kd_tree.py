"""Non-dominated sorting in a tree, for any number of objectives."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Indices, stable_order
from ...kernel.corners import CornerTree, grade
from ...kernel.kdorder import kd_order
from ...kernel.pulse import Pulse
from ..workers import Workers

MOST_VALUES = 2**31 - 1  # The kernel adds up a row's grades in 32 bits.
ROWS_PER_TASK = 1024
ROWS_WORTH_A_SORTING_THREAD = 10_000
SAMPLE_ROWS = 256
ROWS_WORTH_SAMPLING = 5000
BUILDING_SHARE = 0.1
FIRST_FRONT_SHARE = 0.3


def leading_fronts(points: Floats, n: int, maximize: Sequence[bool], workers: Workers) -> Indices:
    """Number the fronts from 0, until they hold n rows. Later rows get some higher number.

    All threads look for the first front. Later fronts build on each other, and take one thread.
    """
    rows = len(points)
    grades = _grades(points, maximize, workers)
    row_at = kd_order(_telling_columns(grades), workers.share)
    front_at = np.empty(rows, np.int32)
    tree = CornerTree(grades, row_at, front_at, workers.pulse)

    workers.begin_stage(BUILDING_SHARE, 1 if n == 1 else FIRST_FRONT_SHARE)
    workers.expect(rows)
    workers.share(tree.find_first_front, rows, ROWS_PER_TASK)
    if rows - np.count_nonzero(front_at) < n:
        workers.begin_stage(FIRST_FRONT_SHARE, 1)
        workers.expect(rows)
        tree.find_later_fronts(_sweep_keys(grades).take(row_at).argsort(), n, workers.pulse)
    fronts = np.empty(rows, np.intp)
    fronts[row_at] = front_at
    return fronts


def _grades(points: Floats, maximize: Sequence[bool], workers: Workers) -> Floats:
    """For each value, how many in its column are better."""
    grades = np.empty(points.shape)

    def grade_columns(start: int, stop: int, pulse: Pulse) -> None:
        for column in range(start, stop):
            costs = -points[:, column] if maximize[column] else points[:, column].copy()
            grade(costs, stable_order(costs), grades[:, column], pulse)

    workers.share(grade_columns, points.shape[1], 1 + ROWS_WORTH_A_SORTING_THREAD // len(points))
    return grades


def _telling_columns(grades: Floats) -> Floats:
    """The columns that are worth splitting the tree on, as they keep rows from dominating each other.

    Of `x, 1 - x, noise` the first two leave no row dominated, and cells cut by the third would rule out
    less. A column is left out if, for every pair of sampled rows, another makes the same objection.
    """
    if len(grades) < ROWS_WORTH_SAMPLING:
        return grades
    sample = grades[np.random.default_rng(0).integers(len(grades), size=SAMPLE_ROWS)]
    objections = sum(column[:, None] > column for column in sample.T)
    telling = list(range(grades.shape[1]))
    for column in reversed(range(grades.shape[1])):
        objects = sample[:, column, None] > sample[:, column]
        if len(telling) > 1 and not (objects & (objections == 1)).any():
            objections -= objects
            telling.remove(column)
    return grades if len(telling) == grades.shape[1] else grades.take(telling, axis=1)


def _sweep_keys(grades: Floats) -> Indices:
    """Keys that sort each row after all that dominate it: its cell in a grid, and then its sum.

    The sum alone would do, but a search is up to twice as quick after one for a row nearby.
    """
    rows, objectives = grades.shape
    steps = int(rows ** (1 / objectives))
    cells: Indices = (grades * (steps / rows)).astype(np.intp) @ steps ** np.arange(objectives)
    sums: Indices = grades.sum(axis=1).astype(np.intp)
    return cells * grades.size + sums
