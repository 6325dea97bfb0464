"""Generalized Differential Evolution 3, without constraints, around any truncation step."""

from collections.abc import Callable

import moocore
import numpy as np
from pymoo.core.problem import Problem

from knnprune.arrays import Floats, Indices

from .trial import Repair, Trial

Truncation = Callable[[Floats, int], Indices]


def evolve(trial: Trial, truncate: Truncation) -> Floats:
    """The objectives of the last generation."""
    rng = np.random.default_rng(trial.seed)
    problem = trial.build_problem()
    crossover_rate, step = (0.0, 0.5) if trial.problem == "ZDT4" else (0.2, 0.2)
    variables = rng.uniform(problem.xl, problem.xu, (trial.population, problem.n_var))
    objectives: Floats = problem.evaluate(variables)
    for _ in range(trial.generations):
        children = bring_inside(breed(variables, crossover_rate, step, rng), problem, trial.repair, rng)
        child_objectives = problem.evaluate(children)
        contenders = win_or_draw(objectives, child_objectives)
        variables = np.concatenate((variables, children))[contenders]
        objectives = np.concatenate((objectives, child_objectives))[contenders]
        survivors = survive(objectives, trial.population, truncate)
        variables, objectives = variables[survivors], objectives[survivors]
    return objectives


def breed(parents: Floats, crossover_rate: float, step: float, rng: np.random.Generator) -> Floats:
    """DE/rand/1/bin: a child for each parent, with at least one variable from the mutant."""
    size, width = parents.shape
    base, plus, minus = parents[three_others(size, rng)]
    crossed = rng.random(parents.shape) < crossover_rate
    crossed[np.arange(size), rng.integers(width, size=size)] = True
    return np.where(crossed, base + step * (plus - minus), parents)


def three_others(size: int, rng: np.random.Generator) -> Indices:
    """For each member, in a column, three different members other than itself."""
    offsets = rng.integers(1, size, (3, size))
    while (clash := (offsets == offsets[[1, 2, 0]]).any(axis=0)).any():
        offsets[:, clash] = rng.integers(1, size, (3, clash.sum()))
    return (np.arange(size) + offsets) % size


def bring_inside(children: Floats, problem: Problem, repair: Repair, rng: np.random.Generator) -> Floats:
    clipped: Floats = children.clip(problem.xl, problem.xu)
    if repair == "clip":
        return clipped
    if repair == "redraw":
        return np.where(clipped == children, children, rng.uniform(problem.xl, problem.xu, children.shape))
    # With a step below 1, no child overshoots by more than the range, so one reflection is enough.
    return 2 * clipped - children


def win_or_draw(parents: Floats, children: Floats) -> Indices:
    """Who goes on, numbering the parents first. A child that is nowhere worse replaces its parent."""
    child_wins = (children <= parents).all(axis=1)
    parent_wins = (parents <= children).all(axis=1) & ~child_wins
    return np.flatnonzero(~np.concatenate((child_wins, parent_wins)))


def survive(objectives: Floats, population: int, truncate: Truncation) -> Indices:
    """Take whole fronts while they fit, and cut the next one to the room that is left."""
    ranks = moocore.pareto_rank(objectives)
    last_rank = np.sort(ranks)[population - 1]
    safe, last = np.flatnonzero(ranks < last_rank), np.flatnonzero(ranks == last_rank)
    return np.concatenate((safe, last[truncate(objectives[last], population - len(safe))]))
