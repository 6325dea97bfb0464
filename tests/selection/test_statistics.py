import numpy as np
import pytest

from knnprune.selection.statistics.distances import closeness, count_copies, evenness

from .reference import scaled, squared_distances
from .shapes import cloud, constant_columns, copies, lattice, sphere, tight_clusters


@pytest.mark.parametrize("shape", [sphere, cloud, lattice, copies, constant_columns, tight_clusters])
@pytest.mark.parametrize("objectives", [2, 3, 9])
def test_statistics_follow_their_definitions(shape, objectives):
    full = shape(np.random.default_rng(objectives), 1200, objectives)
    unit = scaled(full)
    not_itself = np.diag(np.full(600, np.inf))
    manhattan = np.abs(unit[::2, None] - unit[::2]).sum(axis=2) + not_itself
    to_kept = np.sqrt(squared_distances(unit)[:, ::2])
    expected = {
        "spacing": manhattan.min(axis=1).std(),
        "min_distance": (to_kept[::2] + not_itself).min(),
        "max_spread": np.linalg.norm(np.ptp(full[::2], axis=0)),
        "igd": to_kept.min(axis=1).mean(),
        "coverage": to_kept.min(axis=1).max(),
    }
    assert evenness(full[::2], full) | closeness(full[::2], full) == pytest.approx(expected, rel=1e-9, abs=0)
    assert count_copies(full) == len(full) - len(np.unique(full, axis=0))


def test_threads_do_not_change_statistics():
    full = sphere(np.random.default_rng(0), 20_000, 3)
    assert evenness(full, full, threads=3) == evenness(full, full, threads=1)
    assert closeness(full[:50], full, threads=3) == closeness(full[:50], full, threads=1)


def test_undefined_statistics_are_none():
    full = np.array([[0.0, 1.0], [1.0, 0.0]])
    assert evenness(full[:1], full) == {"spacing": None, "min_distance": None, "max_spread": 0}
    assert evenness(full[:0], full) == {"spacing": None, "min_distance": None, "max_spread": None}
    assert closeness(full[:0], full) == {"igd": None, "coverage": None}
    assert count_copies(full[:0]) == 0


def test_equal_rows_are_no_distance_apart():
    full = np.ones((3, 2))
    assert evenness(full, full) == {"spacing": 0, "min_distance": 0, "max_spread": 0}
    assert closeness(full[:1], full) == {"igd": 0, "coverage": 0}


def test_a_spread_beyond_float64_is_none():
    full = np.array([[-1.7e308], [1.7e308]])
    assert evenness(full, full) == {"spacing": 0, "min_distance": 1, "max_spread": None}
