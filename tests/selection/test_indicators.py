"""`hv`, `igd` and `igd+` against brute force and moocore."""

import itertools
import tracemalloc

import moocore
import numpy as np
import pytest

from knnprune.selection.measures.indicators import assignment, hypervolume_greedy
from knnprune.selection.options import SelectionOptions
from knnprune.selection.pruning import select_rows
from knnprune.selection.statistics.igd_plus import igd_plus
from knnprune_cli import prune

from .shapes import SHAPES, cloud, lattice, simplex_lattice, sphere

INDICATORS = ["hv", "igd", "igd+"]
# Higher is better, on scaled rows.
SCORES = {
    "hv": lambda rows, _full: moocore.hypervolume(rows, 1.1),
    "igd": lambda rows, full: -moocore.igd(rows, full),
    "igd+": lambda rows, full: -moocore.igd_plus(rows, full),
}


def make(shape, rows, objectives, seed=0):
    points = shape(np.random.default_rng(seed), rows, objectives)
    return (points - points.min(axis=0)) / np.ptp(points, axis=0)


def line(_rng, rows, _objectives):
    """Many counts of rows are best at one price here, so staircases must be spliced."""
    return np.column_stack((np.arange(rows), np.arange(rows)[::-1])).astype(float)


def best_score(points, n, score, required=()):
    subsets = itertools.combinations(sorted(set(range(len(points))) - set(required)), n - len(required))
    return max(score(points[[*required, *subset]], points) for subset in subsets)


def greedy_volume(points, n):
    kept = []
    for _ in range(n):
        kept.append(max(range(len(points)), key=lambda row: moocore.hypervolume(points[[*kept, row]], 1.1)))
    return moocore.hypervolume(points[kept], 1.1)


@pytest.fixture
def sampled(monkeypatch):
    """Leaves no budget for exact gains."""
    monkeypatch.setattr(hypervolume_greedy, "MOST_WORK", 0)


@pytest.mark.parametrize("shape", [sphere, cloud, lattice, simplex_lattice, line])
@pytest.mark.parametrize("reference", [0.8, 1, 1.1, 5])
@pytest.mark.parametrize("extremes", ["none", "best"])
def test_two_objectives_get_the_most_area_there_is(shape, reference, extremes):
    points = make(shape, 9, 2)
    required = set(points.argmin(axis=0).tolist()) if extremes == "best" else ()

    def area(rows, _full):
        return moocore.hypervolume(rows, reference)

    for n in range(max(len(required), 1), 8):
        kept = prune(points, n, "hv", ref_point=[reference] * 2, extremes=extremes)
        assert area(points[kept], points) == pytest.approx(best_score(points, n, area, required), abs=1e-12)


@pytest.mark.parametrize("shape", [sphere, line])
def test_a_long_staircase_matches_the_full_table(shape):
    points = make(shape, 300, 2)
    x, y = (1.1 - points[np.argsort(-points[:, 0])]).T
    steps = np.where(x[:, None] < x, (x - x[:, None]) * y, -np.inf)
    ending_at = x * y
    for n in range(2, 300):
        ending_at = (ending_at[:, None] + steps).max(axis=0)
        if n % 11 == 0:
            kept = prune(points, n, "hv")
            assert len(kept) == n
            assert moocore.hypervolume(points[kept], 1.1) == pytest.approx(ending_at.max(), abs=1e-12)


def test_a_far_reference_point_costs_the_staircase_no_precision():
    points = make(sphere, 2000, 2)
    far, near = (prune(points, 200, "hv", ref_point=[reference] * 2) for reference in (1e300, 1000))
    assert far.tolist() == near.tolist()


@pytest.mark.parametrize("shape", [sphere, cloud, simplex_lattice])
@pytest.mark.parametrize("objectives", [3, 4, 6])
@pytest.mark.parametrize("n", [1, 6])
def test_exact_gains_beat_greedy_and_leave_no_swap(shape, objectives, n):
    points = make(shape, 70, objectives)
    kept = prune(points, n, "hv")
    volume = moocore.hypervolume(points[kept], 1.1) * (1 + 1e-9)
    if shape is not simplex_lattice:  # Ties let greedy take other paths.
        assert volume >= greedy_volume(points, n)
    for place, row in itertools.product(range(n), range(len(points))):
        assert moocore.hypervolume(points[[*np.delete(kept, place), row]], 1.1) <= volume


def test_restarts_leave_a_place_that_no_single_swap_can(monkeypatch):
    fronts = [make(sphere, 40, 4, seed) for seed in range(12)]

    def volumes():
        return np.array([moocore.hypervolume(front[prune(front, 5, "hv")], 1.1) for front in fronts])

    restarted = volumes()
    monkeypatch.setattr(hypervolume_greedy, "MOST_RESTARTS", 0)
    differences = restarted - volumes()
    assert differences.min() > -1e-12
    assert differences.max() > 1e-4


@pytest.mark.parametrize("sign", [1, -1])
def test_sampled_gains_come_close_to_exact_ones(sign, request):
    points = make(lambda *size: sign * sphere(*size), 500, 5)
    exact = moocore.hypervolume(points[prune(points, 15, "hv")], 1.1)
    request.getfixturevalue("sampled")
    assert moocore.hypervolume(points[prune(points, 15, "hv")], 1.1) > 0.99 * exact


@pytest.mark.parametrize("measure", ["igd", "igd+"])
@pytest.mark.parametrize("shape", [sphere, cloud, lattice])
@pytest.mark.parametrize("n", [1, 2, 4])
def test_few_rows_get_nearly_the_least_igd_there_is(measure, shape, n):
    points = make(shape, 14, 3)
    score = SCORES[measure]
    assert score(points[prune(points, n, measure)], points) >= 1.03 * best_score(points, n, score) - 1e-9


@pytest.mark.parametrize("measure", INDICATORS)
@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_each_measure_wins_by_its_own_reference_set(measure, objectives):
    points = make(sphere, 1500, objectives)
    scores = {m: SCORES[measure](points[prune(points, 40, m)], points) for m in ["mnn", "fps", *INDICATORS]}
    assert max(scores, key=scores.get) == measure


def test_igd_finds_every_cluster():
    rng = np.random.default_rng(0)
    cluster_of = rng.choice(20, 3000, p=np.arange(10, 30) / 390)
    points = rng.random((20, 4))[cluster_of] + rng.normal(0, 0.003, (3000, 4))
    assert sorted(cluster_of[prune(points, 20, "igd")]) == list(range(20))


def test_copies_draw_the_typical_row_towards_them():
    points = [[0], [1], [2], [3], [4]] + [[4]] * 5
    assert prune(points, 1, "igd").tolist() == [4]


@pytest.mark.parametrize("measure", ["hv", "igd+"])
@pytest.mark.parametrize("objectives", [2, 3])
def test_spare_places_are_filled_evenly(measure, objectives):
    chain = np.tile(np.arange(101.0)[:, None], objectives)
    assert prune(chain, 5, measure).tolist() == [0, 25, 50, 75, 100]


@pytest.mark.parametrize("objectives", [2, 3])
def test_with_no_volume_at_all_the_rows_are_even(objectives):
    chain = np.tile(np.arange(101.0)[:, None], objectives)
    assert prune(chain, 3, "hv", ref_point=[-1] * objectives).tolist() == [0, 50, 100]


def check_awkward_input(measure, shape, objectives):
    points = shape(np.random.default_rng(1), 75, objectives)
    distinct = len(np.unique(points, axis=0))
    for n, extremes in itertools.product((1, 7, 74), ("none", "both")):
        kept = prune(points, n, measure, extremes=extremes)
        assert len(kept) == n
        assert (np.diff(kept) > 0).all()
        assert len(np.unique(points[kept], axis=0)) == min(n, distinct)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("measure", INDICATORS)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("objectives", [1, 2, 4])
def test_awkward_input_gives_n_distinct_rows(measure, shape, objectives):
    check_awkward_input(measure, shape, objectives)


@pytest.mark.filterwarnings("error")
@pytest.mark.usefixtures("sampled")
@pytest.mark.parametrize("shape", SHAPES)
def test_awkward_input_gives_n_distinct_rows_by_rays(shape):
    check_awkward_input("hv", shape, 40 if shape is sphere else 4)


@pytest.mark.parametrize("measure", INDICATORS)
@pytest.mark.parametrize("objectives", [2, 3, 12])
def test_protected_extremes_stay(measure, objectives):
    points = make(cloud, 200, objectives)
    kept = prune(points, 2 * objectives + 3, measure, extremes="both")
    assert {*points.argmin(axis=0), *points.argmax(axis=0)} <= set(kept)


@pytest.mark.parametrize("measure", INDICATORS)
@pytest.mark.usefixtures("sampled")
def test_threads_change_no_row(measure, monkeypatch):
    monkeypatch.setattr(assignment, "PAIRS_PER_TASK", 1000)
    points = make(sphere, 4000, 4)
    assert prune(points, 40, measure, threads=1).tolist() == prune(points, 40, measure, threads=3).tolist()


@pytest.mark.parametrize("measure", INDICATORS)
def test_memory_does_not_grow_with_rows_times_n(measure):
    points = make(sphere, 4000, 2)
    tracemalloc.start()
    prune(points, 2000, measure)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1000 * len(points)


@pytest.mark.parametrize("measure", INDICATORS)
def test_a_long_run_reports_its_progress_and_can_be_stopped(measure):
    reports = []

    def interrupt(done):
        reports.append(done)
        if len(reports) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        select_rows(
            make(sphere, 100_000, 6), 200, SelectionOptions(measure, maximize=(False,) * 6), interrupt
        )
    assert 0 <= reports[0] <= reports[1] < 1


@pytest.mark.parametrize("shape", [sphere, cloud, lattice])
@pytest.mark.parametrize("n", [1, 2, 33, 400])
def test_igd_plus_is_moocores_on_scaled_rows(shape, n):
    full = shape(np.random.default_rng(0), 1000, 4)
    scaled, maximize = make(shape, 1000, 4), [False, True, True, False]
    expected = moocore.igd_plus(scaled[:n], scaled, maximise=maximize)
    assert igd_plus(full[:n], full, maximize) == pytest.approx(expected, rel=1e-12)


def test_igd_plus_of_rows_from_elsewhere():
    full = np.array([[0.0, 1.0], [1.0, 0.0]])
    assert igd_plus(np.array([[1e30, 0.0], [-5, 1e40]]), full, [False, False]) == pytest.approx(1e30)
    assert igd_plus(full[:0], full, [False, False]) is None
