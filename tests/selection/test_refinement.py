"""What refinement promises for every input."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from knnprune.selection.measures import refinement
from knnprune.selection.options import SPREAD_MEASURES
from knnprune.selection.statistics.distances import evenness
from knnprune.selection.workers import Workers
from knnprune_cli import prune

from .shapes import SHAPES, lattice, sphere


def assert_swaps_only(points, n, measure):
    plain, refined = prune(points, n, measure), prune(points, n, measure, refine=True)
    assert len(refined) == len(plain)
    assert (np.diff(refined) > 0).all()
    assert set(refined) <= set(range(len(points)))
    assert len(np.unique(points[refined], axis=0)) == len(np.unique(points[plain], axis=0))
    if len(plain) > 1:
        before, after = (evenness(points[rows], points)["min_distance"] for rows in (plain, refined))
        assert after >= before
    return set(plain), set(refined)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("objectives", [1, 2, 3, 10, 30])
def test_count_stays_and_minimum_distance_never_falls(shape, objectives):
    points = shape(np.random.default_rng(objectives), 120, objectives)
    for measure in ("mnn", "cd"):
        for n in (1, 2, 3, 70, 119):
            assert_swaps_only(points, n, measure)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    arrays(np.float64, st.tuples(st.integers(2, 16), st.integers(1, 4)), elements=st.integers(0, 5)),
    st.integers(1, 16),
    st.sampled_from(SPREAD_MEASURES),
)
def test_kept_extremes_stay(points, n, measure):
    plain, refined = assert_swaps_only(points, n, measure)
    varying = points[:, np.ptp(points, axis=0) > 0]
    assert plain & {*varying.argmin(axis=0), *varying.argmax(axis=0)} <= refined


def test_units_and_constant_columns_do_not_matter():
    points = sphere(np.random.default_rng(0), 1000, 3)
    other_units = np.column_stack([points * [2.0**40, 1, 2.0**-40], np.full(len(points), 7)])
    assert prune(other_units, 50, refine=True).tolist() == prune(points, 50, refine=True).tolist()


@pytest.mark.parametrize("shape", [sphere, lattice])
def test_threads_do_not_change_the_rows(shape):
    points = shape(np.random.default_rng(0), 20_000, 3)
    alone, together = (prune(points, 2000, threads=threads, refine=True).tolist() for threads in (1, 3))
    assert alone == together


def test_every_machine_keeps_these_rows():
    # Whole numbers, so the input depends on no random generator. Retuning the weights changes the rows.
    steps = np.arange(400)
    x, y = steps * 37 % 101, steps * 59 % 103
    kept = prune(np.column_stack([x, y, -x * x - y * y]), 16, refine=True)
    assert kept.tolist() == [0, 5, 7, 30, 35, 67, 69, 78, 96, 140, 221, 226, 273, 288, 347, 363]


def test_a_listener_that_raises_stops_a_long_run():
    points = np.random.default_rng(0).random((40_000, 30))
    fractions = []

    def interrupt(fraction):
        fractions.append(fraction)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), Workers(2, interrupt) as workers:
        refinement.refine_rows(points, np.arange(5000), np.arange(2), workers)
    assert fractions[0] < 0.5
