"""pymoo's NSGA-II and SPEA2, with the parameters of the paper's appendix."""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.core.algorithm import Algorithm
from pymoo.core.survival import Survival
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.optimize import minimize

from knnprune.arrays import Floats

from .spea2_survival import QuickSpea2Survival
from .stopwatch import Stopwatch
from .trial import Trial


def nsga2(trial: Trial, pruning: Stopwatch) -> Floats:
    def timed_crowding(front: Floats, **_: object) -> Floats:
        with pruning:
            return np.asarray(calc_crowding_distance(front))

    survival = RankAndCrowding()
    # Passed to the constructor, a function would also turn on a quadratic search for copies.
    survival.crowding_func.function = timed_crowding
    return _evolve(trial, NSGA2, SBX(prob=0.9, eta=15), survival)


def spea2(trial: Trial, pruning: Stopwatch) -> Floats:
    crossover = SBX(prob=1.0, eta=15, prob_var=1.0 if trial.problem == "ZDT2" else 0.5, prob_bin=0.5)
    return _evolve(trial, SPEA2, crossover, QuickSpea2Survival(pruning))


def _evolve(trial: Trial, kind: type[Algorithm], crossover: SBX, survival: Survival) -> Floats:
    problem = trial.build_problem()
    algorithm = kind(
        pop_size=trial.population,
        crossover=crossover,
        mutation=PM(prob=1.0, prob_var=1 / problem.n_var, eta=20),
        survival=survival,
        eliminate_duplicates=False,
    )
    # pymoo counts the random start as a generation. A copy of the algorithm would have its own stopwatch.
    result = minimize(
        problem, algorithm, ("n_gen", trial.generations + 1), seed=trial.seed, copy_algorithm=False
    )
    return np.asarray(result.pop.get("F"))
