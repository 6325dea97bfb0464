import moocore
import numpy as np
import pytest

from knnprune.selection.dominance import fronts
from knnprune.selection.dominance.fronts import SIFTING_STRIDE, is_nondominated, split_at_overflow
from tests.support import sphere

LARGEST = np.finfo(float).max
ROWS = 6000


@pytest.fixture(autouse=True)
def sorted_rows(monkeypatch):
    """Sifts small inputs too, and lists how many rows each sort was given."""
    sizes, sort = [], fronts._sort
    monkeypatch.setattr(fronts, "VALUES_WORTH_SIFTING", 500)
    monkeypatch.setattr(fronts, "SAMPLE_VALUES_WORTH_SIFTING", 500)
    monkeypatch.setattr(
        fronts, "_sort", lambda points, *rest: sizes.append(len(points)) or sort(points, *rest)
    )
    return sizes


DISTORTIONS = {
    "none": lambda cube: cube,
    "ties and both zeros": lambda cube: np.round(8 * cube - 0.4),
    "the whole range of floats": lambda cube: (2 * cube - 1) * LARGEST,
    "subnormal": lambda cube: cube * 1e-321,
    "last bits": lambda cube: 1 + cube * 1e-14,
    "penalties": lambda cube: np.where(cube > 0.8, LARGEST, cube),
    "the largest floats": lambda cube: np.where(
        abs(cube - 0.5) > 0.49, np.copysign(LARGEST, cube - 0.5), cube
    ),
    "a constant column": lambda cube: cube * (np.arange(cube.shape[1]) > 0),
    "in column order": np.asfortranarray,
}


def ranks_by_moocore(costs):
    """It sees only the order of each column's values, so that their size cannot matter."""
    return moocore.pareto_rank(np.column_stack([np.unique(each, return_inverse=True)[1] for each in costs.T]))


def assert_split_as(ranks, points, n, maximize):
    whole, overflowing = split_at_overflow(points, n, maximize)
    last = np.sort(ranks)[n - 1]
    assert np.array_equal(whole, np.flatnonzero(ranks < last))
    assert np.array_equal(overflowing, np.flatnonzero(ranks == last))


@pytest.mark.parametrize("distortion", DISTORTIONS)
@pytest.mark.parametrize("objectives", [1, 2, 3, 5])
def test_sifting_changes_no_front(distortion, objectives):
    random = np.random.default_rng(objectives)
    costs = DISTORTIONS[distortion](random.random((ROWS, objectives)))
    maximize = [column % 2 == 1 for column in range(objectives)]
    points, ranks = costs * np.where(maximize, -1, 1), ranks_by_moocore(costs)
    assert np.array_equal(is_nondominated(points, maximize), ranks == 0)
    for n in (2, 40, ROWS // SIFTING_STRIDE):
        assert_split_as(ranks, points, n, maximize)


@pytest.mark.parametrize(("objectives", "n"), [(2, 1), (3, 1), (4, 1), (3, 50)])
def test_few_rows_of_a_log_are_sorted(sorted_rows, objectives, n):
    split_at_overflow(np.random.default_rng(0).random((ROWS, objectives)), n, [False] * objectives)
    assert sum(sorted_rows) < ROWS / 4


def test_a_true_front_is_sorted_once(sorted_rows):
    assert is_nondominated(sphere(ROWS), [False] * 3).all()
    assert sorted_rows == [ROWS]


def test_all_rows_are_sorted_if_the_sample_has_misled(sorted_rows):
    """The sample's first front has 20 rows, but the first fronts of all rows have only two each."""
    points = 2 + np.random.default_rng(0).random((ROWS, 2))
    points[: 20 * SIFTING_STRIDE : SIFTING_STRIDE] = np.linspace([0, 1], [1, 0], 20)
    points[1] = [1e-3, -1]
    points[2:6] = [[0, 1.1], [0, 1.2], [0, 1.3], [0, 1.4]]
    points[6:10] = [[2e-3, -0.9], [3e-3, -0.8], [4e-3, -0.7], [5e-3, -0.6]]
    assert_split_as(ranks_by_moocore(points), points, 15, [False] * 2)
    assert sorted_rows[-1] == ROWS


def test_threads_share_the_sifting():
    points = np.random.default_rng(0).random((70_000, 4))
    assert np.array_equal(is_nondominated(points, [False] * 4, threads=3), moocore.is_nondominated(points))
