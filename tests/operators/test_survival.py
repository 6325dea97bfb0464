"""The survival step that all operators share."""

import threading

import moocore
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from benchmarks.fronts import make_front
from knnprune import prune
from knnprune.selection.options import MEASURES
from knnprune.selection.survival import select_survivors

LARGEST = np.finfo(float).max


def population(objectives, rows=120):
    """Several fronts, with some copies."""
    costs = make_front("concave", rows, objectives) * np.random.default_rng(0).uniform(1, 1.3, (rows, 1))
    return np.vstack([costs, costs[:10]])


@pytest.mark.parametrize("objectives", [2, 3, 6])
@pytest.mark.parametrize("measure", ["mnn", "2nn", "cd"])
def test_the_spread_measures_keep_the_rows_of_prune(measure, objectives):
    costs = population(objectives)
    survivors = select_survivors(costs, 60, measure)
    assert sorted(survivors.rows) == prune(costs, 60, measure, dominated="rank").tolist()
    assert survivors.ranks.tolist() == sorted(survivors.ranks)
    np.testing.assert_array_equal(survivors.ranks, moocore.pareto_rank(costs)[survivors.rows])


def test_a_thorough_search_is_that_of_prune():
    costs = make_front("linear", 60, 3)
    assert select_survivors(costs, 5, "hv", thorough=True).rows.tolist() == prune(costs, 5, "hv").tolist()


def test_crowding_is_measured_among_the_survivors_of_each_front():
    costs = np.array([[0, 10], [1, 9], [4, 6], [10, 0], [11, 11], [4.1, 5.9]])
    np.testing.assert_allclose(
        select_survivors(costs, 6, "mnn").crowding, [np.inf, 0.8, 0.62, np.inf, 1.2, np.inf]
    )
    np.testing.assert_allclose(select_survivors(costs, 3, "mnn").crowding, [np.inf, np.inf, 2])


def test_the_tiers_follow_each_other():
    best_first = [
        ([1, 1], 0),
        ([2, 2], -1),
        ([0, 0], 0.1),
        ([0, 0], 5),
        ([0, 1e10], 0),
        ([0, 2e10], 0),
        ([np.nan, np.nan], 0.01),
        ([0, 1e10], 0.02),
        ([0, 0], np.inf),
        ([0, 0], np.nan),
    ]
    costs, violations = (np.array(each[::-1], float) for each in zip(*best_first, strict=True))
    for n in range(11):
        survivors = select_survivors(costs, n, "hv", violations)
        assert survivors.rows.tolist() == list(range(9, 9 - n, -1))
        assert survivors.ranks.tolist() == list(range(n))


@pytest.mark.parametrize("failure", [np.nan, np.inf, -np.inf, 1e9, 1e30, LARGEST])
@pytest.mark.parametrize("failed_rows", [1, 300])
@pytest.mark.parametrize("measure", ["hv", "mnn"])
def test_failed_rows_change_nothing_for_the_others(measure, failed_rows, failure):
    costs = population(3)
    with_failed = np.vstack([costs, np.tile([-1, failure, -1], (failed_rows, 1))])
    for n in (50, len(costs)):
        np.testing.assert_equal(
            select_survivors(with_failed, n, measure), select_survivors(costs, n, measure)
        )


@pytest.mark.parametrize(
    "column",
    [
        [1e-90, 1e-40, 1e-30, 0.5],
        [0, 2e9, 3e9, 4e9],
        [1e30, 2e30, 3e31, 4e32],
        [-1e9, 1, 2, 1e9],
        [1, 1e4, 1e8, 1e12],
    ],
)
def test_large_and_small_true_values_are_no_penalties(column):
    assert select_survivors(np.column_stack([column, [4, 3, 2, 1]]), 4, "hv").ranks.tolist() == [0] * 4


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("objectives", [1, 2, 3, 7])
def test_a_population_of_copies_keeps_its_first_rows(measure, objectives):
    survivors = select_survivors(np.ones((40, objectives)), 10, measure)
    assert survivors.rows.tolist() == list(range(10))
    assert not np.isnan(survivors.crowding).any()


@pytest.mark.parametrize("objectives", [2, 3, 7])
def test_copies_go_before_any_distinct_row(objectives):
    front = make_front("concave", 20, objectives)
    assert select_survivors(np.tile(front, (3, 1)), 20, "hv").rows.tolist() == list(range(20))


@pytest.mark.parametrize("measure", ["hv", "mnn"])
def test_units_and_a_constant_objective_do_not_matter(measure):
    costs = population(3)
    changed = np.column_stack([costs * [2.0**-40, 1, 2.0**70], np.full(len(costs), 7)])
    np.testing.assert_equal(select_survivors(changed, 50, measure), select_survivors(costs, 50, measure))


def test_one_objective_keeps_the_lowest():
    assert select_survivors(np.array([[3.0], [1], [2], [1], [2]]), 3, "hv").rows.tolist() == [1, 3, 2]


VALUES = st.sampled_from(
    [0, 1, 2, 3, 1 + 1e-15, -1, 5e-324, 1e12, LARGEST, -LARGEST, np.inf, -np.inf, np.nan]
)


@pytest.mark.filterwarnings("error")
@settings(max_examples=60, deadline=None)
@given(st.data(), st.integers(1, 20), st.integers(1, 7), st.integers(0, 22), st.sampled_from(["hv", "mnn"]))
def test_any_population_gives_as_many_survivors_as_asked_for(data, rows, objectives, n, measure):
    costs = data.draw(arrays(float, (rows, objectives), elements=VALUES))
    violations = data.draw(st.none() | arrays(float, rows, elements=VALUES))
    survivors = select_survivors(costs, n, measure, violations)
    assert len(set(survivors.rows)) == len(survivors.rows) == min(n, rows)
    assert (survivors.crowding >= 0).all()


@pytest.mark.parametrize("measure", ["hv", "mnn"])
def test_no_thread_is_started(measure, monkeypatch):
    monkeypatch.setattr(threading.Thread, "start", lambda _: pytest.fail("a thread was started"))
    assert len(select_survivors(make_front("concave", 2100, 3), 2000, measure).rows) == 2000


@pytest.mark.parametrize(
    ("n", "measure", "message"), [(-1, "hv", "-1"), (1.5, "hv", "1.5"), (1, "HV", "one of mnn")]
)
def test_bad_arguments_are_refused(n, measure, message):
    with pytest.raises(ValueError, match=message):
        select_survivors(np.eye(3), n, measure)
