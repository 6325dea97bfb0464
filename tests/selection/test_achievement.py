"""The measure `asf`, against its rule in plain Python and against pymoo."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from knnprune_cli import prune

from .shapes import sphere


def by_the_rule(points, n, weights, target, maximize, number=Fraction):
    convert = np.vectorize(number, otypes=[object])
    costs, weights = convert(np.where(maximize, -points, points)), convert(weights)
    low, high = costs.min(axis=0), costs.max(axis=0)
    aim = low if target is None else convert(np.where(maximize, -1.0, 1) * target)
    varying = np.flatnonzero(low < high)

    def score(row):
        span = high - low
        terms = [
            weights[m] * ((costs[row, m] - low[m]) / span[m] - (aim[m] - low[m]) / span[m]) for m in varying
        ]
        return max(terms, default=0), sum(terms), row

    copies = [row for row in range(len(costs)) if (costs[:row] == costs[row]).all(axis=1).any()]
    waiting, kept = sorted(set(range(len(costs))) - set(copies), key=score), []
    while waiting:
        free = next(row for row in waiting if (costs[waiting] <= costs[row]).all(axis=1).sum() == 1)
        kept.append(free)
        waiting.remove(free)
    return sorted((kept + copies)[:n])


def triples(values):
    return st.tuples(*[st.sampled_from(values)] * 3)


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(
    st.lists(triples([0.0, 1e-30, 1, 2, 3, 4]), min_size=1, max_size=12),
    st.integers(1, 12),
    triples([1.0, 2, 0.1]),
    st.none() | triples([-1.0, 2, 9]),
    triples([False, True]),
)
def test_it_follows_the_rule_among_ties_copies_and_rounding(rows, n, weights, target, maximize):
    points = np.array(rows)
    kept = prune(points, n, "asf", weights=weights, target=target, maximize=maximize)
    # Beside 0 and 1e-30, the other values may count as huge.
    numbers = (float, Fraction) if 1e-30 in points else (float,)
    assert kept.tolist() in [by_the_rule(points, n, weights, target, maximize, number) for number in numbers]


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(
    st.lists(triples([0.0, 0.1, 0.2, 0.3, 4]), max_size=10),
    st.integers(1, 12),
    triples([1.0, 3]),
    st.none() | triples([-1.0, 0.2, 9]),
    triples([False, True]),
    st.sampled_from(["value", "row", "weight", "target", "targets"]),
    st.sampled_from([1e9, 1e18, 1e300, 1.7976931348623157e308]),
    st.sampled_from([1, -1]),
)
def test_beside_anything_huge_it_is_exact(rows, n, weights, target, maximize, where, size, sign):
    points = np.array([(0.1, 0.2, 4), *rows, (4, 0.1, 0), (0, 4, 0.1)])
    if where in ("value", "row"):
        points = np.insert(points, 1, [sign * size, 0, 0] if where == "value" else sign * size, axis=0)
    elif where == "weight":
        weights = (size**sign, *weights[1:])
    else:
        target = (sign * size,) * 3 if where == "targets" else (sign * size, 0, 0)
    kept = prune(points, n, "asf", weights=weights, target=target, maximize=maximize)
    assert kept.tolist() == by_the_rule(points, n, weights, target, maximize)


@pytest.mark.parametrize("target", [None, [0.2, 0.9, 0.4], [-3, 0, 5]])
def test_it_agrees_with_pymoo_which_divides_by_its_weights(target):
    from pymoo.decomposition.asf import ASF

    points, weights = sphere(np.random.default_rng(0), 300, 3) * [1, 2, 3], np.array([1, 5, 2.5])
    low, span = points.min(axis=0), np.ptp(points, axis=0)
    aim = np.zeros(3) if target is None else (target - low) / span
    scores = ASF().do((points - low) / span, 1 / weights, utopian_point=aim).ravel()
    assert prune(points, 10, "asf", weights=weights, target=target).tolist() == sorted(scores.argsort()[:10])


@pytest.mark.filterwarnings("error")
def test_extreme_values_do_not_overflow():
    points = np.array([[-1e308, 1e308], [1e308, -1e308], [0, 0]])
    assert prune(points, 1, "asf", weights=1e308).tolist() == [2]
    assert prune(points * 1e-320, 1, "asf", target=[-1e308, 1e308]).tolist() == [0]


def test_the_command_scales_each_group_and_takes_the_target_in_the_files_units(knnprune):
    rows = [
        f"{run},{scale * 10**power},{4 - power}"
        for run, scale in (("a", 1), ("b", 100))
        for power in range(5)
    ]
    Path("a.csv").write_text("\n".join(["run,error,time", *rows]))
    line = "prune a.csv -n 1 -m asf --indices --log error --group-by run"
    assert knnprune(line).numbers == [2, 7]
    assert knnprune(f"{line} --weights 1,9").numbers == [4, 9]
    assert knnprune(f"{line} --target 1000,1").numbers == [3, 7]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--weights 1,2", "--weights does not apply to mnn"),
        ("-m hv --target 0", "--target does not apply to hv"),
        ("-m asf --refine", "--refine does not apply to asf"),
        ("-m asf --extremes none", "--extremes does not apply to asf"),
        ("-m asf --weights 1,0", "numbers above 0"),
        ("-m asf --target 1,2,3", "3 values for 2 objectives"),
        ("-m asf --target 0,1 --log f1", "--target must be above 0 for 'f1'"),
    ],
)
def test_flags_that_do_not_fit_are_usage_errors(refused, flags, message):
    Path("a.csv").write_text("f1,f2\n1,2\n2,1\n")
    assert message in refused(f"prune a.csv -n 1 {flags}")
