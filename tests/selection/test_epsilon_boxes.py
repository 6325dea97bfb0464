import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from knnprune.selection.dominance.epsilon_boxes import box_winners

pytestmark = pytest.mark.filterwarnings("error")


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.lists(st.integers(-300, 300), min_size=1, max_size=4), st.integers(0, 2**32))
def test_no_row_of_a_box_dominates_its_winner(powers, seed):
    random = np.random.default_rng(seed)
    sides = 10.0 ** np.array(powers)
    costs = random.integers(-4, 8, (60, len(sides))) / 4 * sides
    costs = np.nextafter(costs, costs * random.integers(0, 3, costs.shape))  # to both sides of the edges
    labels = random.integers(0, 2, len(costs))
    boxes, winners = box_winners(costs, sides, [labels])
    keys = np.column_stack([np.floor(costs / sides), labels])
    assert (boxes == keys[:, :-1]).all()
    assert sorted(map(tuple, keys[winners])) == sorted(set(map(tuple, keys)))
    for winner in winners:
        rivals = costs[(keys == keys[winner]).all(axis=1)]
        assert not ((rivals <= costs[winner]).all(axis=1) & (rivals < costs[winner]).any(axis=1)).any()


@pytest.mark.parametrize(
    ("costs", "sides", "winners"),
    [
        ([[4.1e9, -0.761], [4.1e9, -0.769], [1.8e9, -0.7]], [1e9, 0.01], [1, 2]),
        ([[0.5, 0.25], [0.25, 0.5], [0.5, 0.25]], [1], [0]),
        ([[-1.1e308], [-1.7e308]], [1e308], [1]),
        ([[0.3, 0.7], [0.7, 0.3], [0.3, 0.7]], [1e-300], [0, 1]),
        ([[0.3], [0.2]], [0.1], [1]),
    ],
    ids=["rounded tie", "true tie", "corner beyond float64", "tiny boxes", "edge as in Borg"],
)
def test_winners(costs, sides, winners):
    assert sorted(box_winners(np.array(costs), np.array(sides, float), [])[1]) == winners
