"""The survivors that pymoo's `SPEA2Survival` picks, at a cost that allows runs of the paper's length.

pymoo sorts the whole distance matrix anew for every removal.
"""

import math

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.survival import Survival
from scipy.spatial.distance import cdist

from knnprune.arrays import Floats, Indices

from .stopwatch import Stopwatch


class QuickSpea2Survival(Survival):  # type: ignore[misc]  # pymoo has no types.
    def __init__(self, pruning: Stopwatch) -> None:
        super().__init__()
        self.pruning = pruning

    def _do(self, problem: Problem, pop: Population, *, n_survive: int, **_: object) -> Population:
        objectives = pop.get("F")
        scores = fitness(objectives)
        pop.set(SPEA_F=scores)
        front, dominated = np.flatnonzero(scores < 1), np.flatnonzero(scores >= 1)
        if len(front) <= n_survive:
            return pop[np.concatenate((front, dominated[scores[dominated].argsort()]))[:n_survive]]
        with self.pruning:
            kept = truncate(objectives[front], n_survive)
        return pop[front[kept]]


def fitness(objectives: Floats) -> Floats:
    """The summed strength of a row's dominators, plus a density below 1. Smaller is better."""
    no_worse = np.logical_and.reduce([column[:, None] <= column for column in objectives.T])
    dominates = no_worse & ~no_worse.T
    k = math.isqrt(len(objectives))
    raw_fitness: Floats = np.einsum("i,ij->j", dominates.sum(axis=1), dominates)
    kth_distance: Floats = np.partition(_distances(objectives), k, axis=1)[:, k]
    return raw_fitness + 1 / (kth_distance + 2)


def truncate(front: Floats, n: int) -> Indices:
    """SPEA2's rule: remove the row whose sorted distances come first in lexicographic order; repeat."""
    distances = _distances(front)
    nearest = distances.min(axis=1)
    alive = np.ones(len(front), dtype=bool)
    for _ in range(len(front) - n):
        closest = np.flatnonzero(nearest == nearest.min())
        keys = np.sort(distances[closest], axis=1).tolist()
        removed = closest[keys.index(min(keys))]
        alive[removed] = False
        bereft = alive & (distances[removed] == nearest)
        distances[:, removed] = nearest[removed] = np.inf
        nearest[bereft] = distances[bereft].min(axis=1)
    return np.flatnonzero(alive)


def _distances(rows: Floats) -> Floats:
    distances: Floats = cdist(rows, rows)
    np.fill_diagonal(distances, np.inf)
    return distances
