"""Constraints, and missing and infinite values."""

import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from knnprune import crowding, prune, ranks, stats
from knnprune.selection.options import MEASURES

LARGEST = sys.float_info.max
POINTS = [[0, 9], [5, 5], [6, 6], [0, 0], [np.nan, 1], [1, 1]]
VIOLATIONS = [[0, -1], [-5, 0], [0, 0], [3, -9], [1, 0], [1, 1]]


@pytest.mark.parametrize(("dominated", "kept"), [("keep", [0, 1, 2]), ("drop", [0, 1])])
def test_infeasible_rows_are_left_out_whatever_they_hold(dominated, kept):
    assert prune(POINTS, 5, violation=VIOLATIONS, dominated=dominated).tolist() == kept
    assert ranks(POINTS, violation=VIOLATIONS).tolist() == [1, 1, 2, 0, 0, 0]


@pytest.mark.parametrize(
    ("n", "kept"),
    [
        (2, [0, 1]),
        (3, [0, 1, 2]),
        (4, [0, 1, 2, 4]),
        (5, [0, 1, 2, 4, 5]),
        ("67%", [0, 1, 2, 4]),
        (None, [*range(6)]),
    ],
)
def test_with_rank_the_least_violations_fill_the_room(n, kept):
    assert prune(POINTS, n, violation=VIOLATIONS, dominated="rank").tolist() == kept


def test_a_group_without_a_feasible_row_is_filled_too():
    kept = prune(POINTS, 2, violation=VIOLATIONS, by=list("aaabbb"), dominated="rank")
    assert kept.tolist() == [0, 1, 4, 5]


@pytest.mark.parametrize("option", [{"unique": True}, {"epsilon": 1}])
def test_an_infeasible_row_never_stands_for_a_feasible_one(option):
    assert prune([[1, 1], [1, 1]], 1, violation=[1.5, 0], dominated="rank", **option).tolist() == [1]


def test_a_missing_violation_follows_the_rule_for_invalid_rows():
    options = {"violation": [np.nan, 5, 0], "dominated": "rank"}
    assert prune([[1], [2], [3]], 3, invalid="drop", **options).tolist() == [1, 2]
    assert prune([[1], [2], [3]], 3, invalid="worst", **options).tolist() == [0, 1, 2]
    assert prune([[1], [2], [3]], 2, invalid="worst", **options).tolist() == [1, 2]


EDGES = [np.nan, np.inf, -np.inf, LARGEST, -LARGEST, np.nextafter(LARGEST, 0), 5e-324, 0.0, 1.0, 2.0, 1e30]
with_edges = arrays(float, st.tuples(st.integers(1, 12), st.just(2)), elements=st.sampled_from(EDGES))


@settings(derandomize=True, deadline=None, max_examples=200)
@given(with_edges, st.lists(st.booleans(), min_size=2, max_size=2))
def test_dominance_is_exact_with_the_worst_rule(values, maximize):
    costs = np.where(maximize, -values, values)
    places = np.column_stack(
        [np.unique(column, return_inverse=True)[1] for column in costs.T]
    )  # NaN is last.
    assert ranks(values, maximize=maximize, invalid="worst").tolist() == ranks(places).tolist()
    front = prune(values, None, maximize=maximize, invalid="worst", dominated="drop")
    assert front.tolist() == np.flatnonzero(ranks(places) == 1).tolist()


@pytest.mark.parametrize("measure", MEASURES)
def test_distances_put_such_a_value_just_beyond_the_rows_that_compete(measure):
    along = np.random.default_rng(0).uniform(1, 100, 40)
    front = np.vstack([np.column_stack([along, 100 / along]), [np.inf, 0.5]])
    near = front.copy()
    near[-1, 0] = along.max() + np.ptp(along) / 100
    log = np.vstack([front, [1e9, 1e9], [np.nan, np.nan]])
    assert (
        prune(log, 6, measure, invalid="worst", dominated="drop").tolist() == prune(near, 6, measure).tolist()
    )


def test_statistics_give_the_range_of_the_finite_values():
    values = [[1, np.nan], [np.inf, np.nan], [3, np.nan]]
    assert stats(values, invalid="worst").ranges == ((1, 3), (None, None))
    assert np.isnan(crowding([[0], [np.nan], [1]], invalid="drop")).tolist() == [False, True, False]


def test_an_infinite_value_keeps_its_sign_under_a_logarithm():
    assert ranks([[np.inf], [-np.inf], [5], [np.nan]], log=True, invalid="worst").tolist() == [3, 1, 2, 4]


def test_it_gives_the_best_trials_of_optuna():
    import optuna

    rng, study = np.random.default_rng(0), optuna.create_study(directions=["minimize", "maximize"])
    values = np.where(rng.random((60, 2)) < 0.05, rng.choice([np.inf, -np.inf], (60, 2)), rng.random((60, 2)))
    study.add_trials(optuna.create_trial(values=row) for row in values.tolist())
    options = {"objectives": ["values_0", "values_1"], "maximize": "values_1", "invalid": "worst"}
    kept = prune(study.trials_dataframe(), None, dominated="drop", **options)
    assert kept.tolist() == [trial.number for trial in study.best_trials]


@pytest.mark.parametrize("failed", [np.inf, np.nan])
def test_a_failed_row_gains_nothing_from_a_reference_point_a_reference_set_or_a_box(failed):
    rows = [[0, 2], [1, 1], [failed, 0]]
    assert prune(rows, 1, "hv", ref_point=[10, 3], invalid="worst").tolist() == [1]
    assert stats(rows, ref_point=[10, 3], invalid="worst").hypervolume == 19
    assert prune([[1.5, 15], [failed, 1]], None, epsilon=10, dominated="drop", invalid="worst").tolist() == [
        0,
        1,
    ]
    against = stats(rows, against=[[0, 2], [1, 1], [100, 0]], invalid="worst")
    assert against.hypervolume_ratio < 1
    assert against.igd_plus > 0
    itself = stats(rows, against=rows, invalid="worst")
    assert (itself.hypervolume_ratio, itself.igd, itself.additive_epsilon) == (1, 0, 0)
