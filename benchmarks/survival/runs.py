"""One run of an optimizer in each host. Within a host, the rivals differ only in how they select."""

import random
from functools import cache
from typing import NamedTuple

import moocore
import numpy as np
import optuna
from deap import base, tools
from pymoo.algorithms.moo.nsga3 import ReferenceDirectionSurvival
from pymoo.algorithms.moo.sms import LeastHypervolumeContributionSurvival
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.survival import Survival
from pymoo.operators.crossover.sbx import cross_sbx
from pymoo.operators.mutation.pm import mut_pm
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.problems import get_problem
from pymoo.problems.multi.wrm import WRM
from pymoo.util.ref_dirs import get_reference_directions

import knnprune
from benchmarks.fronts import Front
from knnprune.arrays import Floats, Indices

POPULATION = 100
OPTUNA_POPULATION = 50
OURS = ("mnn", "hv")
MOST_OBJECTIVES_OF_SMS = 3  # Beyond this, its runs take many times as long as all others.


class Case(NamedTuple):
    host: str
    problem: str
    objectives: int
    generations: int

    @property
    def operators(self) -> tuple[str, ...]:
        if self.host != "pymoo":
            return ("NSGA-II", "hv")
        sms = ("SMS-EMOA",) if self.objectives <= MOST_OBJECTIVES_OF_SMS else ()
        return ("NSGA-II", "NSGA-III", *sms, *OURS)


def solve(case: Case, operator: str, seed: int) -> Front:
    """Return the feasible, non-dominated rows of the last population."""
    run = {"pymoo": _in_pymoo, "DEAP": _in_deap, "Optuna": _in_optuna}[case.host]
    return moocore.filter_dominated(run(_problem(case), operator, case.generations, seed))


def _problem(case: Case) -> Problem:
    if case.problem == "OSY":
        return get_problem("osy")
    if case.problem == "water":
        return WRM()
    distance_variables = {"DTLZ1": 5, "DTLZ2": 10, "DTLZ7": 20, "WFG4": 10}[case.problem]
    position_variables = (case.objectives - 1) * (2 if case.problem == "WFG4" else 1)
    return get_problem(case.problem, n_var=position_variables + distance_variables, n_obj=case.objectives)


@cache
def _directions(objectives: int) -> Front:
    return get_reference_directions("energy", objectives, POPULATION, seed=1)


def _survival(operator: str, objectives: int) -> Survival:
    if operator in OURS:
        return knnprune.pymoo.Survival(operator)
    if operator == "NSGA-III":
        return ReferenceDirectionSurvival(_directions(objectives))
    return RankAndCrowding() if operator == "NSGA-II" else LeastHypervolumeContributionSurvival()


def _in_pymoo(problem: Problem, operator: str, generations: int, seed: int) -> Front:
    """pymoo's survival, crossover and mutation in a loop over arrays, as its own loop is far slower."""
    rng, survival = np.random.default_rng(seed), _survival(operator, problem.n_obj)
    offspring = rng.uniform(problem.xl, problem.xu, (POPULATION, problem.n_var))
    population, limits = Population(), {}
    for _ in range(generations):
        merged = Population.merge(population, _evaluate(problem, offspring))
        population = survival.do(problem, merged, n_survive=POPULATION, random_state=rng, **limits)
        variables, costs, violations, crowding = (
            np.array(column)
            for column in zip(*((i.X, i.F, i.cv, i.data.get("crowding", 0)) for i in population), strict=True)
        )
        limits = {"ideal": costs.min(axis=0), "nadir": costs.max(axis=0) + 1e-32}  # SMS-EMOA scales by these.
        # NSGA-III's tournament looks at the violations alone.
        winners = _tournament(costs * (operator != "NSGA-III"), violations, crowding, rng)
        offspring = _vary(problem, variables[winners], rng)
    return costs[violations <= 0]


def _evaluate(problem: Problem, variables: Floats) -> Population:
    costs, constraints = problem.evaluate(variables, return_values_of=["F", "G"])
    violations = np.maximum(constraints, 0).sum(axis=1, keepdims=True)
    rows = zip(variables, costs, violations, strict=True)
    return Population([Individual(X=x, F=cost, CV=violation) for x, cost, violation in rows])


def _tournament(costs: Floats, violations: Floats, crowding: Floats, rng: np.random.Generator) -> Indices:
    """The lesser violation wins, then dominance, then the larger crowding."""
    first, second = rng.permutation(len(costs)), rng.permutation(len(costs))
    is_no_worse, is_no_better = (costs[first] <= costs[second]).all(1), (costs[first] >= costs[second]).all(1)
    first_wins = np.select(
        [violations[first] != violations[second], is_no_worse != is_no_better],
        [violations[first] < violations[second], is_no_worse],
        crowding[first] >= crowding[second],
    )
    return np.where(first_wins, first, second)


def _vary(problem: Problem, parents: Floats, rng: np.random.Generator) -> Floats:
    """Cross and mutate with the indices of pymoo's NSGA-II, and leave out unchanged children."""
    pairs = parents.reshape(2, -1, problem.n_var)
    for_pairs, for_rows = np.ones((pairs.shape[1], 1)), np.ones(len(parents))
    crossed = cross_sbx(pairs, problem.xl, problem.xu, 15 * for_pairs, 0.5, for_pairs / 2, random_state=rng)
    children = crossed.reshape(parents.shape)
    chances = for_rows / problem.n_var
    children = mut_pm(children, problem.xl, problem.xu, 20 * for_rows, chances, False, random_state=rng)
    return children[(children != parents).any(axis=1)]


class _Individual(list):
    fitness: base.Fitness


def _in_deap(problem: Problem, operator: str, generations: int, seed: int) -> Front:
    """NSGA-II with simulated binary crossover and polynomial mutation, for variables from 0 to 1."""
    random.seed(seed)
    select = knnprune.deap.select if operator == "hv" else tools.selNSGA2
    fitness = type("Fitness", (base.Fitness,), {"weights": (-1.0,) * problem.n_obj})
    offspring = [_Individual(random.random() for _ in range(problem.n_var)) for _ in range(POPULATION)]
    population = []
    for _ in range(generations):
        for individual, values in zip(offspring, problem.evaluate(np.array(offspring)).tolist(), strict=True):
            individual.fitness = fitness(values)
        population = select(population + offspring, POPULATION)
        offspring = [_Individual(parent) for parent in tools.selTournamentDCD(population, POPULATION)]
        for first, second in zip(offspring[::2], offspring[1::2], strict=True):
            if random.random() < 0.9:
                tools.cxSimulatedBinaryBounded(first, second, eta=20, low=0, up=1)
        for individual in offspring:
            tools.mutPolynomialBounded(individual, eta=20, low=0, up=1, indpb=1 / problem.n_var)
    return np.array([individual.fitness.values for individual in population])


def _in_optuna(problem: Problem, operator: str, generations: int, seed: int) -> Front:
    """A study keeps all its trials, so all of them count. The variables go from 0 to 1."""

    def objectives(trial: optuna.Trial) -> list[float]:
        variables = [trial.suggest_float(f"x{i}", 0, 1) for i in range(problem.n_var)]
        return problem.evaluate(np.array(variables)).tolist()

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    kind = knnprune.optuna.Sampler if operator == "hv" else optuna.samplers.NSGAIISampler
    sampler = kind(population_size=OPTUNA_POPULATION, seed=seed)
    study = optuna.create_study(directions=["minimize"] * problem.n_obj, sampler=sampler)
    study.optimize(objectives, n_trials=OPTUNA_POPULATION * generations)
    return np.array([trial.values for trial in study.best_trials])
