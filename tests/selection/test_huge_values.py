"""One huge value costs the other rows no precision, in any measure, statistic or direction."""

import itertools
import math
import sys
from fractions import Fraction

import numpy as np
import pytest

from knnprune import crowding, prune
from knnprune.selection.annotation import annotate
from knnprune.selection.candidates import find_candidates
from knnprune.selection.options import SPREAD_MEASURES, Quota, SelectionOptions
from knnprune.selection.population import Population
from knnprune.selection.statistics import additive_epsilon
from knnprune.selection.statistics.distances import closeness, evenness
from knnprune.selection.statistics.igd_plus import igd_plus
from knnprune.selection.statistics.incremental import IncrementalFront

from .shapes import sphere
from .test_extreme_statistics import in_decimals

pytestmark = pytest.mark.filterwarnings("error")

LARGEST = sys.float_info.max
# The rows that join a front. They are multiplied by the huge value, and 0 stands for an ordinary one.
PATTERNS = {
    "failed run": [[1, 1, 1]],
    "mostly failed runs": [[1, 1, 1]] * 25,
    "one bad value": [[1, 0, 0]],
    "one good value": [[0, -1, 0]],
    "best in all": [[-1, -1, -1]],
    "both sides": [[1, 1, 1], [-1, -1, -1]],
    "two penalties": [[1, 1, 1], [0.125, 0.125, 0.125]],
    "far ends": [[1, 0, 0], [0, 1, 0]],
}
each_pattern = pytest.mark.parametrize("pattern", PATTERNS)


def with_huge(pattern, size, rows, objectives, seed=0):
    """Return costs, and the directions in which to give them. The huge rows lie among the others."""
    rng = np.random.default_rng(seed)
    front = (1.1 - sphere(rng, rows, objectives)) * [1, 3, 0.5][:objectives]
    signs = np.array(PATTERNS[pattern], float)[:, :objectives]
    ordinary = -0.01 if pattern == "far ends" else np.median(front, axis=0) * 1.01
    costs = np.insert(front, rows // 2, np.where(signs == 0, ordinary, signs * size), axis=0)
    return costs, [bool(seed >> column & 1) for column in range(objectives)]


def keep(costs, maximize, n, measure, **options):
    return prune(np.where(maximize, -costs, costs), n, measure, maximize=maximize, **options).tolist()


VARIANTS = [
    *((measure, {}) for measure in (*SPREAD_MEASURES, "igd", "asf")),
    *((measure, {"refine": True}) for measure in ("mnn", "cd")),
    *itertools.product(("mnn", "fps", "igd"), ({"extremes": "best"}, {"extremes": "none"})),
    ("mnn", {"search": "enns"}),
    ("mnn", {"unique": True}),
    ("mnn", {"epsilon": 0.01}),
    ("2nn", {"epsilon": 0.01, "dominated": "rank"}),
]


@each_pattern
@pytest.mark.parametrize(("measure", "options"), VARIANTS, ids=str)
def test_any_penalty_gives_the_rows_that_1e30_gives(pattern, measure, options):
    for seed, objectives in enumerate((2, 2, 3)):
        kept = [
            keep(*with_huge(pattern, size, 50, objectives, seed), 12, measure, **options)
            for size in (1e30, 1e300, LARGEST)
        ]
        assert kept[0] == kept[1] == kept[2]


@pytest.mark.parametrize("measure", SPREAD_MEASURES)
@pytest.mark.parametrize("size", [1e12, 1e30, LARGEST])
@pytest.mark.parametrize("pattern", ["failed run", "one bad value"])
def test_a_huge_minimum_gives_the_rows_that_a_huge_maximum_gives(measure, size, pattern):
    costs, _ = with_huge(pattern, size, 200, 3)
    assert prune(-costs, 20, measure).tolist() == prune(costs, 20, measure).tolist()


@pytest.mark.parametrize("measure", ["mnn", "2nn"])
@pytest.mark.parametrize("size", [-1e30, LARGEST])
def test_the_approximate_search_is_as_even_beside_a_failed_run(measure, size):
    front = sphere(np.random.default_rng(0), 12_000, 3)
    alone = prune(front, 100, measure, search="approximate")
    beside = prune(np.vstack((front, [size] * 3)), 101, measure, search="approximate")[:-1]
    assert closeness(front[beside], front)["igd"] < 1.1 * closeness(front[alone], front)["igd"]


@pytest.mark.parametrize("measure", ["cd", "2nn", "mnn"])
@pytest.mark.parametrize("size", [-1e30, LARGEST])
def test_crowding_ranks_the_rows_as_with_a_penalty_of_1e30(measure, size):
    front = sphere(np.random.default_rng(0), 30, 3)
    values, expected = (crowding(np.vstack((front, [each] * 3)), measure) for each in (size, 1e30))
    inner = np.setdiff1d(range(30), [*front.argmin(axis=0), *front.argmax(axis=0)])
    assert values[inner].argsort().tolist() == expected[inner].argsort().tolist()


@pytest.mark.parametrize("size", [1e8, -1e30, 1e300])
def test_refining_beside_a_failed_run_spreads_the_other_rows(size):
    line = np.linspace([0, 1], [1, 0], 101)
    kept = prune(np.vstack((line, [size, size])), 6, "cd", refine=True)
    assert kept.tolist() == [0, 25, 50, 75, 100, 101]


@pytest.mark.parametrize("size", [1e30, -1e30, 1e300, -LARGEST])
def test_each_row_gets_its_nearest_kept_row(size):
    points = np.array([[0.0], [1], [2], [7], [8], [9], [size]])
    options = SelectionOptions(quota=Quota(3))
    annotation = annotate(
        find_candidates(
            Population(values=points, objectives=(0,), maximize=(False,), logarithmic=(False,)), options
        ),
        np.array([0, 5, 6]),
        options,
    )
    assert annotation.nearest_kept.tolist() == [0, 0, 0, 5, 5, 5, 6]


def exactly(values):
    return np.vectorize(Fraction, otypes=[object])(values)


def volume(sides):
    """The volume of boxes from the origin, by inclusion and exclusion."""
    subsets = (rows for size in range(len(sides)) for rows in itertools.combinations(sides, size + 1))
    return sum(-((-1) ** len(rows)) * math.prod(map(min, zip(*rows, strict=True))) for rows in subsets)


def hypervolumes(costs, maximize, n, ref_point, extremes="none"):
    """Return the rows that `hv` keeps, and a function that gives any rows' exact volume, in a tiny unit."""
    given = None if ref_point is None else np.where(maximize, -ref_point, ref_point)
    kept = keep(costs, maximize, n, "hv", ref_point=given, extremes=extremes)
    costs = exactly(costs)
    reference = costs.max(axis=0) + np.ptp(costs, axis=0) / 10 if given is None else Fraction(ref_point)
    sides = [[max(int(side * 10 * 2**100), 0) for side in row] for row in reference - costs]
    return kept, lambda rows: volume([sides[row] for row in rows])


def first_copies(costs):
    return np.unique(costs, axis=0, return_index=True)[1].tolist()


@each_pattern
@pytest.mark.parametrize("size", [1e8, 1e30, LARGEST])
@pytest.mark.parametrize("ref_point", [None, 3.5])
def test_two_objectives_get_the_most_area_in_exact_fractions(pattern, size, ref_point):
    for seed, (n, extremes) in enumerate([(1, "none"), (2, "none"), (3, "best"), (4, "none"), (5, "none")]):
        costs, maximize = with_huge(pattern, size, 6, 2, seed)
        kept, area = hypervolumes(costs, maximize, n, ref_point, extremes)
        required = set(costs.argmin(axis=0).tolist()) if extremes == "best" else set()
        subsets = itertools.combinations(first_copies(costs), n)
        assert area(kept) == max(area(rows) for rows in subsets if required <= set(rows))


@each_pattern
@pytest.mark.parametrize("size", [1e8, 1e30, LARGEST])
@pytest.mark.parametrize("ref_point", [None, 3.5])
def test_three_objectives_leave_no_swap_in_exact_fractions(pattern, size, ref_point):
    for n in (1, 2, 4):
        costs, maximize = with_huge(pattern, size, 7, 3, n)
        kept, volume_of = hypervolumes(costs, maximize, n, ref_point)
        swaps = itertools.product(itertools.combinations(kept, n - 1), first_copies(costs))
        assert volume_of(kept) == max(volume_of([*rest, row]) for rest, row in swaps)


@each_pattern
@pytest.mark.parametrize("size", [1e8, 1e30, LARGEST])
@pytest.mark.parametrize("measure", ["igd", "igd+"])
def test_few_rows_get_nearly_the_least_igd_there_is(pattern, size, measure):
    for seed, (n, objectives) in enumerate([(1, 2), (2, 3), (3, 2), (4, 3)]):
        costs, maximize = with_huge(pattern, size, 10, objectives, seed)
        gaps = (costs[:, None] / 2 - costs / 2) / np.ptp(costs / 2, axis=0)
        distances = np.hypot.reduce(gaps if measure == "igd" else np.maximum(gaps, 0), axis=2)
        subsets = np.array(list(itertools.combinations(first_copies(costs), n)))
        least = distances[subsets].min(axis=1).sum(axis=1).min()
        assert distances[keep(costs, maximize, n, measure)].min(axis=0).sum() <= 1.1 * least


@pytest.mark.parametrize("size", [1e8, LARGEST])
@pytest.mark.parametrize(("measure", "spare"), [("igd", 1), ("igd+", 0)])
@pytest.mark.parametrize("n", [1, 20])
def test_many_rows_are_served_as_well_as_without_a_failed_run(size, measure, spare, n):
    front = sphere(np.random.default_rng(0), 1500, 3)

    def score(points, n):
        kept = prune(points, n, measure)
        kept = front[kept[kept < len(front)]]
        return closeness(kept, front)["igd"] if measure == "igd" else igd_plus(kept, front, [False] * 3)

    assert score(np.vstack((front, [size] * 3)), n + spare) == pytest.approx(score(front, n), rel=0.03)


@each_pattern
@pytest.mark.parametrize("size", [1e12, 1e30, 1e300, LARGEST])
def test_statistics_are_those_of_decimal_arithmetic(pattern, size):
    for seed, rows in enumerate([slice(8), slice(5, 14), slice(5, None, 2), slice(8, None)]):
        costs, maximize = with_huge(pattern, size, 20, 3, seed)
        full = np.where(maximize, -costs, costs)
        figures = evenness(full[rows], full) | closeness(full[rows], full)
        figures["igd_plus"] = igd_plus(full[rows], full, maximize)
        del figures["max_spread"]
        assert figures == pytest.approx(in_decimals(costs[rows], costs), rel=1e-9, abs=0)


@each_pattern
@pytest.mark.parametrize("size", [1e30, LARGEST])
def test_the_epsilon_indicator_is_that_of_exact_fractions(pattern, size, monkeypatch):
    monkeypatch.setattr(additive_epsilon, "_COMPARISONS_AT_ONCE", 0)
    monkeypatch.setattr(additive_epsilon, "_FEWEST_ROWS_AT_ONCE", 2)
    costs, maximize = with_huge(pattern, size, 20, 3, seed=2)
    full, scaled = np.where(maximize, -costs, costs), exactly(costs) / np.ptp(exactly(costs), axis=0)
    for rows in (slice(4), slice(8, 12)):
        expected = float((scaled[rows, None] - scaled).max(axis=2).min(axis=0).max())
        measured = additive_epsilon.additive_epsilon(full[rows], full, maximize)
        assert measured == pytest.approx(expected, rel=1e-9, abs=0)


@each_pattern
@pytest.mark.parametrize("size", [1e30, 1e300])
def test_a_growing_front_has_the_same_statistics(pattern, size):
    costs, maximize = with_huge(pattern, size, 20, 2, seed=1)
    full = np.where(maximize, -costs, costs)
    front = IncrementalFront(full, full, True, np.where(maximize, -4.0, 4.0), maximize)
    for row in range(len(full)):
        if front.add(row) and len(front.rows) > 2:
            figures = front.figures()
            del figures["max_spread"]
            epsilon = additive_epsilon.additive_epsilon(full[front.rows], full, maximize)
            assert figures.pop("additive_epsilon") == pytest.approx(epsilon, rel=1e-9, abs=0)
            assert figures == pytest.approx(in_decimals(costs[front.rows], costs), rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "line",
    ["prune -n 5 --stats --annotate --epsilon 0.01", "compare -n 5", "stats --against all", "inspect"],
)
@pytest.mark.parametrize("pattern", ["failed run", "one good value", "both sides"])
def test_the_commands_take_the_largest_float_without_overflow(knnprune, line, pattern):
    np.savetxt("a.csv", with_huge(pattern, LARGEST, 20, 3)[0], delimiter=",", header="a,b,c", comments="")
    outcome = knnprune(f"{line} a.csv")
    assert outcome.status == 0
    assert "penalty value" in outcome.err + outcome.out


FRONT = [[step / 10, round(1 - (step / 10) ** 0.5, 3)] for step in range(11)]


@pytest.mark.parametrize(
    ("huge", "n", "options", "expected"),
    [
        ([[LARGEST] * 2], 3, {"measure": "hv", "ref_point": 1.1}, [1, 4, 7]),
        ([[LARGEST] * 2], 5, {}, [0, 1, 6, 10, 11]),
        ([[1e30] * 2], 3, {"measure": "igd+"}, [1, 4, 8]),
        ([[-0.01, 1e8], [1e8, -0.01]], 6, {"measure": "hv"}, [0, 2, 6, 10, 11, 12]),
    ],
)
def test_worked_examples(huge, n, options, expected):
    assert prune(FRONT + huge, n, **options).tolist() == expected
