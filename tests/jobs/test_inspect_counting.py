import moocore
import numpy as np
import pytest

from knnprune_cli.jobs.inspect.counting import Count, count_nondominated
from tests.support import sphere


@pytest.mark.parametrize("objectives", [2, 4])
def test_a_large_log_with_ties_is_counted_exactly(objectives):
    points = np.random.default_rng(0).integers(0, 50, (160_000, objectives)).astype(float)
    maximize = [True] + [False] * (objectives - 1)
    front = points[moocore.is_nondominated(points, maximise=maximize, keep_weakly=True)]
    copies = len(front) - len(np.unique(front, axis=0))
    assert count_nondominated(points, maximize, [], None) == Count(len(front), len(points), copies=copies)


def test_a_large_front_in_many_objectives_is_sampled_and_says_so():
    assert count_nondominated(sphere(100_000, 8), [False] * 8, [], None) == Count(5000, 5000, is_sample=True)
