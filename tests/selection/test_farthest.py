import numpy as np
import pytest

from knnprune.selection.measures import farthest_point
from knnprune.selection.options import SelectionOptions
from knnprune.selection.workers import Workers
from knnprune_cli import prune

from .reference import by_fps
from .shapes import SHAPES, sphere


@pytest.fixture
def use_pools(monkeypatch):
    def switch_on(most_pools=farthest_point.MOST_POOLS):
        monkeypatch.setattr(farthest_point, "FEWEST_ROWS_FOR_POOLS", 32)
        monkeypatch.setattr(farthest_point, "BLOCKS_PER_TASK", 3)
        monkeypatch.setattr(farthest_point, "SAMPLED_DISTANCES", 500)
        monkeypatch.setattr(farthest_point, "MOST_POOLS", most_pools)

    return switch_on


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("rows", "objectives", "n"), [(33, 2, 20), (3001, 3, 100), (2000, 7, 40)])
def test_pools_keep_the_rows_that_the_tree_keeps(shape, rows, objectives, n, use_pools):
    points = shape(np.random.default_rng(rows), rows, objectives)
    expected = prune(points, n, "fps").tolist()
    use_pools(most_pools=n)
    assert prune(points, n, "fps", threads=3).tolist() == expected
    use_pools(most_pools=3)  # The tree takes over.
    assert prune(points, n, "fps", threads=1).tolist() == expected


@pytest.mark.parametrize("pooled", [False, True])
@pytest.mark.parametrize("start", [[], [7], [40, 3], list(range(10))])
def test_inclusion_starts_from_any_number_of_rows(start, pooled, use_pools):
    if pooled:
        use_pools()
    points = sphere(np.random.default_rng(0), 300, 3)
    with Workers() as workers:
        kept = farthest_point.include_farthest(
            points, 10, np.array(start, np.intp), SelectionOptions("fps"), workers
        )
    assert kept.tolist() == sorted(by_fps(points, 10, start or [points[:, 0].argmin()]))
