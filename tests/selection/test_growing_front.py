import moocore
import numpy as np
import pytest

from knnprune.selection.dominance.growing_front import GrowingFront
from tests.support import sphere

LARGEST = np.finfo(float).max


def converging(rows, objectives):
    return (
        sphere(rows, objectives)
        * (1 + np.random.default_rng(0).exponential(np.geomspace(1, 1e-4, rows)))[:, None]
    )


LOGS = {
    "a front": sphere,
    "a sorted front": lambda rows, objectives: np.unique(sphere(rows, objectives), axis=0),
    "converging": converging,
    "ties": lambda rows, objectives: np.round(30 * converging(rows, objectives)),
    "a front and then a better one": lambda rows, objectives: (
        sphere(rows, objectives) - (np.arange(rows) > 0.8 * rows)[:, None] / 20
    ),
    "the whole range of floats": lambda rows, objectives: (2 * sphere(rows, objectives) - 1) * LARGEST,
}


@pytest.mark.parametrize("log", LOGS)
@pytest.mark.parametrize("objectives", [2, 3, 7])
def test_it_holds_the_first_of_each_non_dominated_row(log, objectives):
    costs = LOGS[log](6000, objectives)
    front = GrowingFront(costs[:0], np.arange(0))
    for start, stop in [(0, 1), (1, 256), (256, 300), (300, 5000), (5000, len(costs))]:
        entered = front.offer(costs[start:stop], start)
        rows = np.unique(costs[:stop], axis=0, return_index=True)[1]
        expected = np.sort(rows[moocore.is_nondominated(costs[rows])])
        held, labels = front.rows()
        assert np.array_equal(np.sort(labels), expected)
        assert np.array_equal(held, costs[labels])
        assert np.array_equal(start + np.flatnonzero(entered), expected[expected >= start])
        assert len(front) == len(expected)


def test_an_equal_row_is_found_and_can_be_replaced():
    front = GrowingFront(np.array([[0.0, 2], [2, 0]]), np.array([0, 1]))
    rows = np.array([[2, -0.0], [3, 3]])
    assert front.labels_of(rows).tolist() == [1, -1]
    assert front.offer(rows, 2).tolist() == [False, False]
    assert front.offer(rows, 4, replace_equal=True).tolist() == [True, False]
    assert sorted(front.rows()[1]) == [0, 4]
