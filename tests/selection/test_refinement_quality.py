"""Refined rows are more even than the measure's own, and optimal where the optimum is known."""

from itertools import combinations

import numpy as np
import pytest

from benchmarks.fronts import SHAPES, make_front
from knnprune.kernel.refinement import spread_on_line
from knnprune.selection.measures import refinement
from knnprune.selection.options import SPREAD_MEASURES
from knnprune.selection.statistics.distances import closeness, evenness
from knnprune.selection.statistics.hypervolume import default_reference, hypervolume
from knnprune.selection.workers import Workers
from knnprune_cli import prune


def rate(points, n, measure="mnn", refine=False):
    rows = points[prune(points, n, measure, refine=refine)]
    minimize = [False] * points.shape[1]
    volume = hypervolume(rows, default_reference(points, minimize), minimize).value
    return evenness(rows, points) | closeness(rows, points) | {"hypervolume": volume}


def refined_ratios(fronts, n, measure="mnn", baseline="mnn"):
    """Geometric means of each statistic, refined over plain."""
    pairs = [(rate(front, n, measure, refine=True), rate(front, n, baseline)) for front in fronts]
    return {name: np.exp(np.mean([np.log(a[name] / b[name]) for a, b in pairs])) for name in pairs[0][0]}


def test_all_statistics_gain_together():
    fronts = [make_front(shape, 2000, objectives, seed=1) for shape in SHAPES for objectives in (2, 3, 5)]
    ratios = refined_ratios(fronts, 100)
    assert ratios["spacing"] < 0.35
    assert ratios["min_distance"] > 1.25
    assert ratios["igd"] < 0.95
    assert ratios["hypervolume"] > 0.995


@pytest.mark.parametrize("measure", SPREAD_MEASURES)
def test_any_measure_is_a_good_enough_start(measure):
    fronts = [make_front(shape, 2000, 3, seed=1) for shape in ("inverted", "convex", "disconnected")]
    ratios = refined_ratios(fronts, 100, measure, baseline="fps")
    assert ratios["spacing"] < 0.5
    assert ratios["igd"] < 1


def test_many_objectives_and_many_kept_rows():
    ratios = refined_ratios([make_front("inverted", 4000, 10, seed=1)], 400)
    assert ratios["spacing"] < 0.6
    assert ratios["min_distance"] > 1.1


def test_the_short_schedule_on_sampled_cells_gains_too(monkeypatch):
    monkeypatch.setattr(refinement, "MOST_VALUES_FOR_SLOW_COOLING", 0)
    monkeypatch.setattr(refinement, "CANDIDATES_PER_CELL", 30)
    ratios = refined_ratios([make_front("inverted", 10_000, 3, seed=1)], 100)
    assert ratios["spacing"] < 0.5
    assert ratios["igd"] < 1


def test_outliers_stay_beside_a_cluster():
    rng = np.random.default_rng(0)
    outliers = [[0, 0.5, 1], [1, 0, 0.5], [0.5, 1, 0], [0.2, 0.2, 0.8], [0.8, 0.8, 0.2]]
    points = np.vstack([outliers, rng.normal(0.5, 1e-3, (2000, 3))])
    assert set(range(5)) <= set(prune(points, 30, refine=True))


def test_a_perfect_subset_is_left_alone():
    grid = np.array(list(np.ndindex(17, 17))) / 16
    perfect = np.flatnonzero((grid * 8 % 1 == 0).all(axis=1))
    with Workers() as workers:
        assert refinement.refine_rows(grid, perfect, np.array([0]), workers).tolist() == perfect.tolist()


@pytest.mark.parametrize("measure", SPREAD_MEASURES)
@pytest.mark.parametrize("slopes", [[1], [1, -1], [-1, 2, 4]])
def test_equal_steps_are_found_on_a_shuffled_line(measure, slopes):
    steps = np.random.default_rng(0).permutation(601)
    kept = prune(np.outer(steps, slopes), 31, measure, refine=True)
    assert sorted(steps[kept]) == list(range(0, 601, 20))


def spread(positions, n):
    with Workers() as workers:
        return spread_on_line(positions, n, workers.counter)


@pytest.mark.parametrize("seed", range(20))
def test_no_subset_of_a_line_has_a_longer_shortest_step(seed):
    positions = np.sort(np.random.default_rng(seed).integers(0, 40, 10) ** 2).astype(float)
    for n in range(2, 11):
        places = spread(positions, n)
        assert (places[0], places[-1]) == (0, 9)
        assert (np.diff(places) > 0).all()
        assert np.diff(positions[places]).min() == max(np.diff(c).min() for c in combinations(positions, n))


def test_slack_is_shared_between_the_steps():
    assert set(np.diff(spread(np.arange(150.0), 100))) == {1, 2}
