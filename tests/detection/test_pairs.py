"""The kernel's comparisons of rows, against their definitions."""

from itertools import product

import numpy as np
import pytest

from knnprune.kernel.pairs import MOST_ROWS, Pairs


def beaten(costs, sets):
    """Mark the rows that another of their set dominates."""
    no_worse, better = (costs[:, None] >= costs).all(axis=2), (costs[:, None] > costs).any(axis=2)
    return (no_worse & better & (sets[:, None] == sets)).any(axis=1)


@pytest.mark.parametrize("rows", [1, 63, 64, 130, MOST_ROWS])
@pytest.mark.parametrize("set_count", [1, 3])
@pytest.mark.parametrize("choice", [[1, 0, -1, 0, 0], [1, 1, 0, 1, 0], [-1, 1, 1, -1, 1]])
def test_a_survey_follows_the_definitions(rows, set_count, choice):
    rng = np.random.default_rng(rows)
    values, sets = np.floor(rng.random((rows, 5)) * 6), rng.integers(set_count, size=rows)
    pairs, signs = Pairs(values, sets if set_count > 1 else None), np.array([choice], np.int8)
    distinct, dominated, to_one, to_two = (each[0] for each in pairs.survey(signs))

    taken = np.flatnonzero(choice)
    table = np.unique(np.c_[sets, (values * choice)[:, taken]], axis=0)
    sets, costs = table[:, 0], table[:, 1:]
    is_free = ~beaten(costs, sets)
    assert (distinct, dominated) == (len(costs), (~is_free).sum())
    assert pairs.count_dominated(signs[0]) == dominated

    def lost_without(places):
        rest = np.delete(costs, places, axis=1)
        rivals = (rest[:, None] >= rest).all(axis=2) & (sets[:, None] == sets)
        return (is_free & (rivals.sum(axis=1) > 1)).sum()

    assert to_one[taken].tolist() == [lost_without([at]) for at in range(len(taken))]
    assert to_two[taken].tolist() == [lost_without([at, (at + 1) % len(taken)]) for at in range(len(taken))]


def test_ranks_are_centred_and_share_ties():
    assert Pairs(np.array([[5.0], [1], [5], [9]])).ranks.tolist() == [[0, -3, 0, 3]]


@pytest.mark.parametrize("signs", list(product([1, -1], repeat=3)))
def test_the_cheaper_of_the_two_ways_to_a_front_is_taken(signs):
    front = np.random.default_rng(0).dirichlet(np.ones(3), 100)
    choices, costs = np.ones((1, 3), np.int8), np.array([0.1, 0.2, 0.4])
    assert Pairs(front * signs).orient(choices, costs, 3, 0.1).tolist() == [True]
    assert choices[0].tolist() == [sign * signs[2] for sign in signs]


def test_too_many_columns_to_turn_are_only_all_minimized():
    pairs = Pairs(np.random.default_rng(0).dirichlet(np.ones(3), 100) * [1, 1, -1])
    assert pairs.orient(np.array([[1, 1, 1], [1, 1, -1]], np.int8), np.ones(3), 2, 0.1).tolist() == [
        False,
        True,
    ]
    pairs, choices = (
        Pairs(np.random.default_rng(0).dirichlet(np.ones(3), 100)),
        np.array([[1, -1, 1]], np.int8),
    )
    assert pairs.orient(choices, np.ones(3), 2, 0.1).tolist() == [True]
    assert choices.tolist() == [[1, 1, 1]]


def test_more_rows_than_bits_are_refused():
    with pytest.raises(ValueError, match="at most 256 rows"):
        Pairs(np.zeros((MOST_ROWS + 1, 2)))
