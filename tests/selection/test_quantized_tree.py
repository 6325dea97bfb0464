"""The tree for many objectives finds exactly what the plain tree finds."""

from functools import partial

import numpy as np
import pytest

from knnprune.kernel import quantized
from knnprune.kernel.kdtree import KdTree
from knnprune.kernel.quantized import QuantizedKdTree
from knnprune.selection.measures import nearest_neighbours
from knnprune.selection.statistics.distances import evenness
from knnprune.selection.workers import Workers
from knnprune_cli import prune

from .shapes import SHAPES

STEP = 1 / 32767

each_metric = pytest.mark.parametrize("manhattan", [False, True])
each_instruction_set = pytest.mark.parametrize("vector_bits", [64, 128, 256, 512])


def nearest_distances(kind, rows, queries, manhattan, vector_bits=512, radius=np.inf):
    distances = np.empty(len(rows if queries is None else queries))
    with Workers(1) as workers:
        tree = kind(rows, workers.share, manhattan, vector_bits)
        tree.measure_nearest(queries, distances, 0, len(distances), workers.counter, radius)
    return distances.tolist()


@pytest.mark.parametrize("measure", ["mnn", "2nn"])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("rows", "objectives"), [(1100, 9), (450, 70)])
def test_same_rows_as_the_plain_tree(measure, shape, rows, objectives, monkeypatch):
    points = shape(np.random.default_rng(objectives), rows, objectives)
    expected = prune(points, 5, measure).tolist()
    monkeypatch.setattr(nearest_neighbours, "FEWEST_QUANTIZED_ROWS", 1)
    assert prune(points, 5, measure, threads=2).tolist() == expected


@each_instruction_set
def test_instruction_sets_agree(vector_bits, monkeypatch):
    points = np.random.default_rng(0).random((700, 12))
    expected = prune(points, 40).tolist()
    monkeypatch.setattr(nearest_neighbours, "FEWEST_QUANTIZED_ROWS", 1)
    monkeypatch.setattr(quantized, "QuantizedKdTree", partial(QuantizedKdTree, vector_bits=vector_bits))
    assert prune(points, 40).tolist() == expected


@each_metric
@each_instruction_set
@pytest.mark.parametrize("objectives", [8, 40])
def test_rounding_to_steps_hides_no_row(manhattan, vector_bits, objectives):
    """Every gap grows by nearly a step when quantized, and the row is only just within the radius."""
    rng = np.random.default_rng(objectives)
    corners = rng.integers(0, 2000, (64, objectives)) * 8.0
    for gap in (1, 256, 2048):
        queries, rows = (corners + 0.999) * STEP, (corners + gap + 0.001) * STEP
        expected = nearest_distances(KdTree, rows, queries, manhattan)
        radius = np.nextafter(max(expected), np.inf)
        assert nearest_distances(QuantizedKdTree, rows, queries, manhattan, vector_bits, radius) == expected


@each_metric
@pytest.mark.parametrize("spread", [1, 3, 1e200, np.inf])
def test_values_beyond_the_quantized_range(manhattan, spread):
    """Statistics scale rows by another file's ranges, so they can lie anywhere."""
    rng = np.random.default_rng(1)
    rows = rng.random((700, 30))
    rows[::3] = (rows[::3] - 0.5) * spread
    for queries in (None, rng.random((100, 30))):
        expected = nearest_distances(KdTree, rows, queries, manhattan)
        assert nearest_distances(QuantizedKdTree, rows, queries, manhattan) == expected


def test_statistics_are_those_of_every_pair(monkeypatch):
    monkeypatch.setattr(nearest_neighbours, "FEWEST_QUANTIZED_ROWS", 1)
    points = np.random.default_rng(2).random((600, 10))
    points[:2] = [[0], [1]]  # Scaling then changes nothing.
    gaps = np.abs(points[:, None] - points)
    gaps[np.diag_indices(len(points))] = np.inf
    figures = evenness(points, points)
    assert figures["spacing"] == pytest.approx(gaps.sum(axis=2).min(axis=1).std(), rel=1e-12)
    assert figures["min_distance"] == pytest.approx(np.linalg.norm(gaps, axis=2).min(), rel=1e-12)
