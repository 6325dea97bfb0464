import moocore
import numpy as np
import pytest

from knnprune.selection.dominance import by_kd_tree, by_moocore
from knnprune.selection.dominance.by_moocore import suits
from knnprune.selection.dominance.fronts import (
    SAMPLE_ROWS,
    front_ranks,
    is_nondominated,
    sample_has_dominated,
    split_at_overflow,
)
from knnprune.selection.workers import run_interruptibly
from tests.support import dominated_by_definition, sphere

from .shapes import SHAPES, cloud


@pytest.fixture(autouse=True)
def in_the_tree(monkeypatch):
    monkeypatch.setattr(by_moocore, "suits", lambda points: False)


@pytest.fixture(params=["tree", "moocore"])
def either_way(request, monkeypatch, in_the_tree):
    if request.param == "moocore":
        monkeypatch.setattr(by_moocore, "suits", suits)


def lattices(objectives):
    """Small sets full of ties, copies and both zeros, with mixed directions."""
    random = np.random.default_rng(objectives)
    for rows in (1, 2, 3, 5, 9, 40, 150):
        for _ in range(4):
            shape = (rows, objectives)
            points = random.integers(0, 3, shape) * random.choice([-1.0, 1.0], shape)
            maximize = (random.random(objectives) < 0.4).tolist()
            yield points, maximize, np.where(maximize, -points, points)


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("objectives", [1, 2, 3, 4, 6, 100, 300])
def test_dominance_follows_the_definition(objectives):
    for points, maximize, costs in lattices(objectives):
        before, dominated = points.copy(), dominated_by_definition(costs)
        assert is_nondominated(points, maximize).tolist() == (~dominated).tolist()
        assert sample_has_dominated(points, maximize) == dominated.any()
        assert np.array_equal(points, before)


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("objectives", [1, 2, 3, 5])
def test_whole_fronts_come_before_the_one_that_overflows(objectives):
    for points, maximize, costs in lattices(objectives):
        taken, remaining = [], np.arange(len(points))
        while len(remaining):
            dominated = dominated_by_definition(costs[remaining])
            front, remaining = remaining[~dominated].tolist(), remaining[dominated]
            for n in {len(taken) + 1, len(taken) + len(front)}:
                whole, overflowing = split_at_overflow(points, n, maximize)
                assert (whole.tolist(), overflowing.tolist()) == (sorted(taken), front)
            taken += front


def front_beside_noise(rng, rows, objectives):
    points = rng.random((rows, objectives))
    points[:, -1] = np.round(1 - points[:, 0], 3)
    return points


def chain(rng, rows, objectives):
    """Each row is a front of its own."""
    return np.tile(rng.permutation(rows)[:, None] * 1.0, objectives)


@pytest.mark.parametrize("shape", [*SHAPES, front_beside_noise, chain])
@pytest.mark.parametrize(("rows", "objectives"), [(33, 4), (1025, 3), (700, 12), (5000, 2), (1024, 5)])
def test_the_tree_agrees_with_moocore(shape, rows, objectives):
    points = shape(np.random.default_rng(rows), rows, objectives)
    maximize = [False] * objectives
    ranks = moocore.pareto_rank(points)
    assert np.array_equal(front_ranks(points, maximize), ranks)
    assert np.array_equal(is_nondominated(points, maximize), ranks == 0)
    whole, overflowing = split_at_overflow(points, rows // 3, maximize)
    last = np.sort(ranks)[rows // 3 - 1]
    assert np.array_equal(whole, np.flatnonzero(ranks < last))
    assert np.array_equal(overflowing, np.flatnonzero(ranks == last))


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("shape", [cloud, front_beside_noise])
def test_a_deep_tree_gives_the_same_front_on_any_threads(shape, threads):
    points = shape(np.random.default_rng(0), 33_000, 4)
    maximize = [False, True, False, False]
    marks = moocore.is_nondominated(points, maximise=maximize, keep_weakly=True)
    assert np.array_equal(is_nondominated(points, maximize, threads), marks)


@pytest.mark.usefixtures("either_way")
def test_no_rows_have_no_fronts():
    assert is_nondominated(np.empty((0, 3)), [False] * 3).tolist() == []
    assert front_ranks(np.empty((0, 3)), [False] * 3).tolist() == []


def test_moocore_takes_few_objectives_or_few_values():
    assert [suits(np.zeros(shape)) for shape in ((2000, 2), (20, 4), (2000, 3))] == [True, True, False]


def test_the_tree_is_not_split_on_a_column_that_settles_nothing():
    points = front_beside_noise(np.random.default_rng(0), by_kd_tree.ROWS_WORTH_SAMPLING, 4)
    points[:, -1] = 1 - points[:, 0]
    assert np.array_equal(by_kd_tree._conflicting_columns(points), points[:, [0, -1]])


def test_a_long_ranking_reports_progress_and_can_be_stopped():
    reports = []

    def stop_once_under_way(fraction):
        reports.append(fraction)
        if fraction > by_kd_tree.BUILDING_SHARE:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        front_ranks(np.random.default_rng(0).random((150_000, 12)), [False] * 12, 2, stop_once_under_way)
    assert reports == sorted(reports)
    assert reports[-1] < 1


def test_the_sample_reaches_the_last_row():
    points = sphere(SAMPLE_ROWS * 20)
    assert not sample_has_dominated(points, [False] * 3)
    points[-1] = 2
    assert sample_has_dominated(points, [False] * 3)


def test_a_failure_on_the_side_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        run_interruptibly(lambda: 1 / 0)
