"""The quick `hv`, against the same method in plain code with moocore's exact contributions."""

import moocore
import numpy as np
import pytest

from benchmarks.fronts import SHAPES, make_front
from knnprune.selection.measures.indicators.hypervolume_removal import remove_least_contributors


def scaled_front(shape, rows, objectives):
    front = make_front(shape, rows, objectives)
    return (front - front.min(axis=0)) / np.ptp(front, axis=0)


def plain_removal(front, n, reference):
    def contributions(rows):
        return dict(zip(rows, moocore.hv_contributions(front[rows], ref=reference), strict=True))

    kept = list(range(len(front)))
    while len(kept) > n:
        kept.remove(min(kept, key=contributions(kept).get))
    for row in sorted(set(range(len(front))) - set(kept)):
        rival = kept[(reference - np.maximum(front[kept], front[row])).prod(axis=1).argmax()]
        kept.append(row)
        kept.remove(min(row, rival, key=contributions(kept).get))
    return sorted(kept)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("rows", "objectives", "n"), [(30, 2, 9), (90, 3, 45), (9, 3, 1), (33, 4, 16), (24, 5, 12)]
)
def test_few_objectives_give_the_rows_of_the_plain_method(shape, rows, objectives, n):
    front = scaled_front(shape, rows, objectives)
    assert remove_least_contributors(front, n).tolist() == plain_removal(front, n, 1.1)


@pytest.mark.parametrize("shape", ["linear", "concave", "inverted"])
@pytest.mark.parametrize(("rows", "objectives", "reference"), [(60, 4, 1.1), (36, 6, 1.2), (20, 9, 1.2)])
def test_estimates_gain_nearly_as_much_over_a_random_choice(shape, rows, objectives, reference):
    front, n = scaled_front(shape, rows, objectives), rows // 2
    ours, exact, chance = (
        moocore.hypervolume(front[kept], ref=reference)
        for kept in (remove_least_contributors(front, n), plain_removal(front, n, reference), range(n))
    )
    assert ours - chance > 0.9 * (exact - chance)


def test_a_swap_brings_back_the_middle_of_three_close_rows():
    front = np.array([[0, 1], [0.49, 0.51], [0.5, 0.5], [0.51, 0.49], [1, 0]])
    assert remove_least_contributors(front, 3).tolist() == [0, 2, 4]


def test_a_lattice_full_of_ties_keeps_nearly_the_volume_of_the_plain_method():
    front = np.array([(i, j, 9 - i - j) for i in range(10) for j in range(10 - i)]) / 9
    ours, plain = (
        moocore.hypervolume(front[kept], ref=1.1)
        for kept in (remove_least_contributors(front, 25), plain_removal(front, 25, 1.1))
    )
    assert ours > 0.995 * plain


@pytest.mark.parametrize("objectives", [40, 400])
def test_very_many_objectives_still_lose_the_twins_first(objectives):
    front = make_front("linear", 10, objectives)
    kept = remove_least_contributors(np.vstack([front, front + 1e-7 * front[::-1] - 1e-7 * front]), 10)
    assert sorted(kept % 10) == list(range(10))


def test_estimates_see_the_thin_slabs_of_a_population_far_from_the_front():
    """One good row covers nearly all of each other row, as early in a run on DTLZ1."""
    rng = np.random.default_rng(0)
    costs = moocore.filter_dominated(rng.dirichlet(np.full(7, 0.3), 40) * rng.uniform(0.1, 1, (40, 1)) ** 3)
    front = (costs - costs.min(axis=0)) / np.ptp(costs, axis=0)
    n, whole = len(front) // 2, moocore.hypervolume(front, ref=1.2)
    ours, exact = (
        whole - moocore.hypervolume(front[kept], ref=1.2)
        for kept in (remove_least_contributors(front, n), plain_removal(front, n, 1.2))
    )
    assert 0 < ours < 1.2 * exact
