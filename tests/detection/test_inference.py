"""Finding the objectives, and their directions, from the values."""

import numpy as np
import pytest

from benchmarks.fronts import make_front
from knnprune_cli.detection.from_values import hints_for
from knnprune_cli.detection.inference.candidates import DOMINATED_SHARE
from knnprune_cli.detection.inference.directions import find_directions
from knnprune_cli.detection.inference.hints import Hint
from knnprune_cli.detection.inference.objectives import find_objectives
from tests.support import dominated_by_definition, sphere


def noise(rows, columns, seed=1):
    return np.random.default_rng(seed).random((rows, columns))


def verdict_on(table, sets=None, header=None):
    width = table.shape[1]
    return find_objectives(
        table, [*range(width)], hints_for(header.split(",")) if header else [Hint()] * width, sets
    )


def found_in(table, sets=None, header=None):
    found = verdict_on(table, sets, header).found
    return found and [column for column, _ in found]


@pytest.mark.parametrize(
    ("rows", "width", "columns"),
    [
        (20, 6, [4, 5]),
        (60, 12, [0, 1, 2]),
        (60, 12, [3, 4, 5]),
        (100, 9, [1, 4, 7]),
        (5000, 60, [*range(54, 60)]),
    ],
)
def test_objectives_among_variables(rows, width, columns):
    table = noise(rows, width)
    table[:, columns] = sphere(rows, len(columns))
    assert found_in(table) == columns


def test_a_few_dominated_rows_and_copies_are_allowed_for():
    front = sphere(100)
    objectives = np.vstack([front, front[:4] + 0.2, front[:50]])
    assert found_in(np.c_[noise(154, 5), objectives]) == [5, 6, 7]


def test_each_set_is_a_front_of_its_own():
    table = np.c_[noise(200, 4), np.vstack([sphere(20, 2, seed) + seed for seed in range(10)])]
    assert found_in(table) is None
    assert found_in(table, sets=np.arange(200) // 20) == [4, 5]


def test_a_variable_that_repeats_an_objective_does_not_replace_it():
    front = sphere(80)
    assert found_in(np.c_[front[:, 2], noise(80, 3), front]) == [4, 5, 6]


@pytest.mark.parametrize("derive", [lambda x: x[:, 0], lambda x: 3 * x[:, 3], lambda x: x[:, 2] + x[:, 3]])
def test_a_derived_column_makes_no_front_of_a_log(derive):
    log = noise(200, 4)
    assert found_in(np.c_[log, derive(log)]) is None


@pytest.mark.parametrize(("rows", "columns"), [(8, 6), (37, 15), (100, 8)])
def test_chance_does_not_convince(rows, columns):
    found = [found_in(noise(rows, columns, seed)) for seed in range(10)]
    assert sum(each is not None and len(each) < columns for each in found) == 0


def test_flags_that_exclude_each_other_are_no_front():
    flag = np.arange(100) % 2
    assert found_in(np.c_[noise(100, 2), flag, 1 - flag]) is None


def test_names_bring_in_an_objective_that_no_row_needs():
    front = sphere(80)
    table = np.c_[noise(80, 3), front.sum(axis=1), front]
    assert found_in(table) == [4, 5, 6]
    verdict = verdict_on(table, header="a,b,c,loss_a,loss_b,loss_c,loss_d")
    assert [column for column, _ in verdict.found or verdict.candidates[0]] == [3, 4, 5, 6]


def by_angles(rows, objectives):
    """DTLZ2 from uniform variables. Its first objectives are tiny and agree, so hardly any row needs them."""
    angles = noise(rows, objectives - 1) * np.pi / 2
    ones = np.ones(rows)
    return (np.c_[ones, np.cumprod(np.cos(angles), axis=1)] * np.c_[np.sin(angles), ones])[:, ::-1]


@pytest.mark.parametrize("shape", [sphere, by_angles, lambda *size: by_angles(*size) ** 2])
@pytest.mark.parametrize(("rows", "objectives"), [(5, 6), (10, 15), (20, 8), (100, 10), (2000, 15)])
def test_a_plane_or_sphere_needs_all_its_columns_however_few_the_rows(shape, rows, objectives):
    assert found_in(shape(rows, objectives)) == [*range(objectives)]


@pytest.mark.parametrize(("rows", "objectives"), [(20, 10), (2000, 15)])
def test_objectives_on_different_scales(rows, objectives):
    assert found_in(by_angles(rows, objectives) * 2.0 ** np.arange(objectives)) == [*range(objectives)]


def test_many_objectives_of_few_rows_among_variables():
    objectives = tuple((column, False) for column in range(5, 13))
    verdict = verdict_on(np.c_[noise(20, 5, seed=2), sphere(20, 8)])
    assert (verdict.favours_fewer, verdict.candidates[0]) == (True, objectives)
    assert verdict_on(np.c_[noise(50, 5, seed=2), sphere(50, 8)]).found == objectives


def test_two_large_columns_make_no_surface_of_the_others():
    cost = np.arange(30.0) * 1000
    assert found_in(np.c_[noise(30, 3), cost, -cost]) == [3, 4]


def test_redundant_objectives_around_a_front_are_left_alone():
    front = sphere(100)
    table = np.c_[front[:, 0] + noise(100, 1)[:, 0] / 4, front**3, front[:, 2] + noise(100, 1, 2)[:, 0] / 4]
    assert found_in(table) == [0, 1, 2, 3, 4]


def test_sets_that_are_about_as_likely_are_only_candidates():
    first, last = np.sort(noise(30, 1), axis=0), noise(30, 1, seed=2)
    verdict = verdict_on(np.c_[first, -(first**2), 9 + noise(30, 2, seed=3), last, -(last**2)])
    assert (verdict.found, verdict.favours_fewer) == (None, True)
    assert verdict.candidates[:2] == (((4, False), (5, False)), ((0, False), (1, False)))


def test_a_log_in_which_variables_determine_a_result():
    log = noise(200, 3)
    table = np.c_[log, log.prod(axis=1), noise(200, 2, seed=2)]
    assert found_in(table) is None
    assert found_in(table[:, :4], header="width,height,depth,cost") is None


def test_the_weights_of_a_weighted_sum_are_no_objectives():
    table = np.c_[sphere(40) ** 2, noise(40, 3)]
    assert found_in(table) == [0, 1, 2]
    assert found_in(table, header="w1,w2,w3,time,cost,mass") is None


def test_all_columns_in_mixed_directions_or_with_a_few_dominated_rows():
    front = sphere(100, 4)
    assert found_in(front * [1, -1, 1, -1]) == found_in(np.vstack([front, front[:2] + 0.2])) == [0, 1, 2, 3]


def test_many_designs_with_the_same_objectives():
    assert found_in(np.c_[noise(150, 3), np.repeat(sphere(15, 2), 10, axis=0)]) == [3, 4]


def test_directions():
    table = sphere(100, 5) * [1, -1, 1, -1, 1]
    assert find_directions(table, [Hint()] * 5) == (False, True, False, True, False)
    named = [Hint(maximized=True), Hint(maximized=False), *[Hint()] * 3]
    assert find_directions(table, named) == (True, False, True, False, True)
    constant_cost = np.c_[table[:, :5], np.ones(100)]
    assert find_directions(constant_cost, [*named, Hint(maximized=False)]) == (
        True,
        False,
        True,
        False,
        True,
        False,
    )
    assert find_directions(noise(100, 5), [Hint()] * 5) is None


def test_columns_that_vary_outside_the_sample_or_span_all_floats():
    table = np.zeros((800, 12))
    table[1] = 1
    assert found_in(table) is None
    steps = np.linspace(-1, 1, 30)
    assert found_in(np.c_[noise(30, 2), steps * 1.7e308, steps**3]) == [2, 3]


@pytest.mark.parametrize(("rows", "columns"), [(50, 6), (50, 30), (200, 12), (1000, 8)])
def test_unrelated_columns_are_not_taken_at_their_word(rows, columns):
    assert [found_in(noise(rows, columns, seed)) for seed in range(10)] == [None] * 10


@pytest.mark.parametrize("shape", ["linear", "inverted", "concave", "convex", "disconnected", "uneven"])
@pytest.mark.parametrize(("rows", "objectives"), [(20, 4), (50, 6), (100, 8), (3000, 5)])
@pytest.mark.parametrize("named", [False, True])
def test_the_usual_fronts_stand_whole(shape, rows, objectives, named):
    header = (
        ",".join(["cost", "mass", "ka", "kb_max", "time", "pq", "rs", "energy"][:objectives])
        if named
        else None
    )
    assert found_in(make_front(shape, rows, objectives), header=header) == [*range(objectives)]


def test_a_cost_is_never_maximized():
    size = np.sort(noise(40, 1), axis=0)
    table = np.c_[noise(40, 2, seed=2), size, size**2]
    assert found_in(table, header="a,b,flops,latency") is None
    assert verdict_on(table, header="a,b,accuracy,latency").found == ((2, True), (3, False))


def test_a_figure_that_derives_from_an_objective_does_not_replace_it():
    front, jitter = sphere(60, 2) * [1, 300], noise(60, 1)[:, 0] / 1000
    table = np.c_[noise(60, 2, seed=2), front, front[:, 1] ** 1.2 + jitter]
    assert found_in(table, header="depth,lr,error,latency_median,latency_p95") == [2, 3]


def test_a_repeated_column_explains_no_directions():
    log = noise(200, 3)
    assert find_directions(np.c_[log, 60 * log[:, 0]], [Hint()] * 4) is None


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(40))
def test_any_finite_values_get_a_verdict(seed):
    rng = np.random.default_rng(seed)
    rows, width = rng.choice([2, 3, 7, 40]), rng.choice([2, 3, 5, 40, 100])
    levels = np.array([0, 5e-324, 1e-300, 1, 1 + 2e-16, 1e150, 1.7e308])
    table = rng.choice(levels, (2, width))[rng.integers(2, size=rows)] * rng.choice(
        [1, -1, 0.5], (rows, width)
    )
    verdict = verdict_on(table)
    for choice in filter(None, (verdict.found, *verdict.candidates)):
        signed = np.array([-table[:, at] if maximized else table[:, at] for at, maximized in choice]).T
        assert dominated_by_definition(np.unique(signed, axis=0)).sum() <= DOMINATED_SHARE * rows
