from dataclasses import replace

import numpy as np
import pytest

from benchmarks.paper import gde3
from benchmarks.paper.many_objectives import gap_to_sphere
from benchmarks.paper.quality import spacing
from benchmarks.paper.runner import solve
from benchmarks.paper.trial import GDE3_MEASURES, Trial, as_in_paper


@pytest.mark.parametrize(("problem", "generations"), [("ZDT1", 300), ("DTLZ2", 120)])
def test_nearest_neighbours_space_better_than_crowding_distance(problem, generations):
    spacings = {
        measure: spacing(solve(replace(as_in_paper(problem, measure), generations=generations)).front)
        for measure in GDE3_MEASURES
    }
    assert spacings["2nn"] < 0.75 * spacings["cd"]
    assert spacings["mnn"] < 0.75 * spacings["cd"]


def test_the_population_reaches_the_true_front():
    front = solve(Trial("DTLZ2", "mnn", 3, population=50, generations=150)).front
    assert len(front) == 50
    assert 0 <= gap_to_sphere(front) < 0.005


def test_a_mutant_comes_from_three_different_other_members():
    others = gde3.three_others(4, np.random.default_rng(0))
    assert [sorted(column) for column in others.T.tolist()] == [[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]]


def test_a_child_differs_in_one_variable_without_crossover():
    rng = np.random.default_rng(0)
    parents = rng.random((20, 6))
    assert (gde3.breed(parents, 0.0, 0.5, rng) != parents).sum(axis=1).tolist() == [1] * 20


def test_repairs_move_only_what_is_outside():
    problem = Trial("ZDT4", "mnn", 2, 100).build_problem()
    children = np.array([[-0.25, 6.0, *[4.0] * 8]])
    repaired = {
        repair: gde3.bring_inside(children, problem, repair, np.random.default_rng(0))[0].tolist()
        for repair in ("reflect", "clip", "redraw")
    }
    assert repaired["reflect"][:2] == [0.25, 4.0]
    assert repaired["clip"][:2] == [0.0, 5.0]
    assert 0 < repaired["redraw"][0] < 1
    assert all(child[2:] == [4.0] * 8 for child in repaired.values())


def test_parent_and_child_both_go_on_only_if_neither_is_as_good():
    better, equal, worse, different = [0, 1], [1, 1], [1, 2], [0, 2]
    assert gde3.win_or_draw(np.ones((4, 2)), np.array([better, equal, worse, different])).tolist() == [
        2,
        3,
        4,
        5,
        7,
    ]


def test_only_the_front_that_does_not_fit_is_cut():
    objectives = np.array([[9, 9], [1, 3], [0, 0], [2, 2], [3, 1]], dtype=float)
    assert gde3.survive(objectives, 3, lambda front, n: np.arange(len(front))[-n:]).tolist() == [2, 3, 4]
