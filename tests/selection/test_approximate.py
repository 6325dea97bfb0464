"""The approximate search keeps other rows than the exact one, but repeatable ones that are about as good."""

import tracemalloc

import numpy as np
import pytest

from knnprune import prune
from knnprune.kernel.cells import gaps_in_cells
from knnprune.kernel.columns import bounds, extreme_rows
from knnprune.kernel.kdorder import kd_order
from knnprune.selection.measures import approximate
from knnprune.selection.options import MEASURES
from knnprune.selection.scaling import scale_rows
from knnprune.selection.statistics.distances import closeness, evenness
from knnprune.selection.workers import Workers

from .shapes import SHAPES, sorted_curve, sphere

each_measure = pytest.mark.parametrize("measure", ["mnn", "2nn"])


@pytest.fixture
def small_inputs_too(monkeypatch):
    monkeypatch.setattr(approximate, "FEWEST_EXACT_ROWS", 300)


def plain_gaps(cell):
    distances = sum((column[:, None] - column) ** 2 for column in cell.T)
    gaps, nearest = np.empty(len(cell)), np.full(len(cell), np.inf)
    for _ in cell:
        farthest = nearest.argmax()
        gaps[farthest], nearest[farthest] = nearest[farthest], -1
        nearest = np.minimum(nearest, distances[farthest])
    return gaps


@pytest.mark.parametrize("rows", [1, 256, 257, 600])
@pytest.mark.parametrize("digits", [1, 15])
def test_gaps_are_those_of_plain_arithmetic_to_the_last_bit(rows, digits):
    points = sphere(np.random.default_rng(0), rows, 7).round(digits)
    with Workers() as workers:
        order, gaps = kd_order(points, workers.share), gaps_in_cells(points, workers.share)
    for cell in np.split(order, range(256, rows, 256)):
        assert gaps[cell].tolist() == plain_gaps(points[cell]).tolist()


@each_measure
@pytest.mark.parametrize("shape", SHAPES)
def test_awkward_inputs_keep_n_rows_and_their_extremes(measure, shape, small_inputs_too):
    points = shape(np.random.default_rng(1), 2000, 10)
    kept = prune(points, 40, measure, search="approximate")
    assert len(kept) == 40
    assert (np.diff(kept) > 0).all()
    assert set(extreme_rows(scale_rows(points, bounds(points)))) <= set(kept)


@each_measure
def test_crowded_extremes_stay(measure, small_inputs_too):
    points = sphere(np.random.default_rng(2), 3000, 6)
    extremes = [*points.argmin(axis=0), *points.argmax(axis=0)]
    twins = 0.5 + (points[extremes] - 0.5) * (1 - 1e-9)
    points = np.vstack([twins, points])
    kept = prune(points, 30, measure, search="approximate")
    assert {*points.argmin(axis=0), *points.argmax(axis=0)} <= set(kept)


def test_rows_are_the_same_on_any_threads_and_machine():
    points = np.random.default_rng(3).integers(0, 12, (12_000, 6))  # full of ties
    expected = [177, 515, 2036, 2291, 3124, 3582, 3748, 4539]
    for threads in (1, 2, 5):
        kept = prune(points, 8, search="approximate", extremes="none", threads=threads)
        assert kept.tolist() == expected
    assert prune(points, 8, extremes="none").tolist() != expected


@each_measure
@pytest.mark.parametrize("shape", [sphere, sorted_curve])
def test_quality_is_close_to_that_of_the_exact_rows(measure, shape, small_inputs_too):
    figures = {"auto": [], "approximate": []}
    for seed in range(4):
        points = shape(np.random.default_rng(seed), 3000, 6)
        for search, found in figures.items():
            kept = points[prune(points, 300, measure, search=search, extremes="none")]
            each = closeness(kept, points) | evenness(kept, points)
            found.append([each["igd"], each["min_distance"], each["spacing"]])
    igd, min_distance, spacing = np.mean(figures["approximate"], axis=0) / np.mean(figures["auto"], axis=0)
    assert igd < 1.03
    assert min_distance > 0.95
    assert spacing < 1.1


@pytest.mark.parametrize(("rows", "objectives", "n"), [(5000, 5, 50), (6000, 4, 50), (6000, 5, 2000)])
def test_it_is_exact_where_it_would_save_little(rows, objectives, n):
    points = sphere(np.random.default_rng(4), rows, objectives)
    assert prune(points, n, search="approximate").tolist() == prune(points, n).tolist()


@pytest.mark.parametrize("measure", [name for name in MEASURES if name not in ("mnn", "2nn")])
def test_other_measures_ignore_it(measure, small_inputs_too):
    points = sphere(np.random.default_rng(5), 400, 5)
    assert prune(points, 4, measure, search="approximate").tolist() == prune(points, 4, measure).tolist()


def test_memory_is_a_few_times_that_of_the_input(small_inputs_too):
    points = sphere(np.random.default_rng(6), 20_000, 15)
    tracemalloc.start()
    try:
        prune(points, 100, search="approximate")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 3 * points.nbytes
