"""Times one survival step beside the hosts' own: `python -m benchmarks.survival.speed`.

Parents and offspring all lie on the front of DTLZ2, as late in a run, where the step costs the most.
"""

import argparse
from functools import partial
from types import SimpleNamespace

import numpy as np
import optuna
from deap import base, tools
from pymoo.algorithms.moo.nsga3 import ReferenceDirectionSurvival
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

import knnprune
from benchmarks.fronts import Front, make_front
from benchmarks.timing import duration, print_header, print_row, race

PYMOO_TITLES = ("`hv`", "NSGA-III", "ratio", "`mnn`", "NSGA-II", "ratio", "pymoo's `mnn`", "same survivors")


def in_pymoo(front: Front) -> list[str]:
    size, objectives = len(front) // 2, front.shape[1]
    simplex = make_front("linear", 20 * size, objectives)
    survivals = [
        knnprune.pymoo.Survival("hv"),
        ReferenceDirectionSurvival(simplex[knnprune.prune(simplex, size, "fps")]),
        knnprune.pymoo.Survival("mnn"),
        RankAndCrowding(),
        RankAndCrowding(crowding_func="mnn"),
    ]
    problem, population = Problem(n_var=1, n_obj=objectives), Population.new(F=front)
    steps = [
        partial(survival.do, problem, population, n_survive=size, random_state=np.random.default_rng(0))
        for survival in survivals
    ]
    is_same = set(steps[2]()) == set(steps[4]())
    hv, nsga3, mnn, nsga2, their_mnn = race(*steps)
    return [*_beside(hv, nsga3), *_beside(mnn, nsga2), duration(their_mnn), "yes" if is_same else "no"]


def in_deap(front: Front) -> list[str]:
    fitness = type("Fitness", (base.Fitness,), {"weights": (-1.0,) * front.shape[1]})
    individuals = [SimpleNamespace(fitness=fitness(row)) for row in front.tolist()]
    steps = [partial(each, individuals, len(front) // 2) for each in (knnprune.deap.select, tools.selNSGA2)]
    return _beside(*race(*steps, turns=3))


def in_optuna(front: Front) -> list[str]:
    """The first generation is made twice as large as the population, so that it needs pruning."""
    steps = []
    for kind in (knnprune.optuna.Sampler, optuna.samplers.NSGAIISampler):
        sampler = kind(population_size=len(front))
        study = optuna.create_study(directions=["minimize"] * front.shape[1], sampler=sampler)
        for row in front.tolist():
            trial = study.ask()
            trial.suggest_float("x", 0, 1)
            study.tell(trial, row)
        steps.append(partial(kind(population_size=len(front) // 2).select_parent, study, 1))
        assert len(steps[-1]()) == len(front) // 2
    return _beside(*race(*steps, turns=3))


def _beside(ours: float, theirs: float) -> list[str]:
    return [duration(ours), duration(theirs), f"{ours / theirs:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100, 500], help="population sizes")
    parser.add_argument("--objectives", type=int, nargs="+", default=[2, 3, 5, 8, 10])
    arguments = parser.parse_args()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    for measure, titles, sizes in (
        (in_pymoo, PYMOO_TITLES, arguments.sizes),
        (in_deap, ("`hv`", "DEAP's `selNSGA2`", "ratio"), arguments.sizes[:1]),
        (in_optuna, ("`hv`", "Optuna's NSGA-II", "ratio"), arguments.sizes[:1]),
    ):
        print_header("population", "objectives", *titles)
        for size in sizes:
            for objectives in arguments.objectives:
                front = make_front("concave", 2 * size, objectives)
                print_row([f"{2 * size:,} → {size:,}", objectives, *measure(front)])


if __name__ == "__main__":
    main()
