import pickle
import random
from types import SimpleNamespace

import numpy as np
import pytest

pytest.importorskip("deap")

from deap import base, tools

from benchmarks.fronts import make_front
from knnprune import prune
from knnprune.deap import select


def individuals(rows, weights, kind=base.Fitness):
    fitness = type("Fitness", (kind,), {"weights": weights})
    return [SimpleNamespace(row=row, fitness=fitness(values)) for row, values in enumerate(rows)]


def rows_of(chosen):
    return [each.row for each in chosen]


def test_the_weights_give_the_directions():
    values = np.random.default_rng(0).random((60, 3))
    chosen = select(individuals(values.tolist(), (-1, 4, 0.5)), 20, measure="mnn")
    assert (
        sorted(rows_of(chosen)) == prune(values, 20, maximize=[False, True, True], dominated="rank").tolist()
    )


def test_failed_and_unevaluated_individuals_come_last():
    population = individuals([(), (np.nan, 9), (0, -1e12), (5, 1), (1, 2)], (-1, 1))
    assert rows_of(select(population, 9)) == [4, 3, 2, 0, 1]


def test_constraints_count_as_they_do_in_deap():
    population = individuals([(), (), (), (2, 2), (1, 1)], (-1, -1), base.ConstrainedFitness)
    for individual, violation in zip(
        population[1:], ([True, True], [False, True], [False], [True]), strict=True
    ):
        individual.fitness.constraint_violation = violation
    assert population[4].fitness.dominates(population[3].fitness)
    assert rows_of(select(population, 5)) == [4, 3, 2, 1, 0]


def test_the_tournament_finds_the_crowding_that_deap_would_give():
    chosen = select(individuals(make_front("concave", 40, 3).tolist(), (-1, -1, -1)), 20)
    ours = [each.fitness.crowding_dist / 3 for each in chosen]
    random.seed(0)
    assert len(tools.selTournamentDCD(chosen, 20)) == 20
    tools.emo.assignCrowdingDist(chosen)
    assert ours == pytest.approx([each.fitness.crowding_dist for each in chosen])


def test_nothing_can_be_selected():
    assert select([], 3) == select(individuals([(1, 2)], (1, 1)), 0) == []


def test_the_registered_operator_can_be_pickled():
    toolbox = base.Toolbox()
    toolbox.register("select", select, measure="2nn")
    restored = pickle.loads(pickle.dumps(toolbox.select))
    assert rows_of(restored(individuals([(0, 9), (1, 8), (5, 5), (9, 0)], (-1, -1)), 3)) == [0, 2, 3]
