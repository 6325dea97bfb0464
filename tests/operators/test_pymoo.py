import pickle

import moocore
import numpy as np
import pytest

pytest.importorskip("pymoo")

from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from benchmarks.fronts import make_front
from knnprune.pymoo import Survival


class Fragile(Problem):
    """It fails in most of its space, and needs `x[0] >= least`."""

    def __init__(self, failure, least):
        super().__init__(n_var=3, n_obj=3, n_ieq_constr=1, xl=0, xu=1)
        self.failure, self.least = failure, least

    def _evaluate(self, x, out):
        out["F"] = np.column_stack([x[:, 0], x[:, 1], np.where(x[:, 2] > 0.4, self.failure, -x.sum(axis=1))])
        out["G"] = self.least - x[:, 0]


@pytest.mark.parametrize("algorithm", [NSGA2, GDE3])
@pytest.mark.parametrize("failure", [np.nan, np.inf, 1e10])
def test_a_run_leaves_failed_and_infeasible_solutions_behind(algorithm, failure):
    result = minimize(Fragile(failure, 0.5), algorithm(20, survival=Survival()), ("n_gen", 10), seed=1)
    assert len(result.pop) == 20
    assert (result.X[:, 0] >= 0.5).all()
    assert (result.X[:, 2] <= 0.4).all()
    assert moocore.is_nondominated(result.F, keep_weakly=True).all()


def test_with_no_feasible_solution_the_violation_falls():
    result = minimize(Fragile(0, 2), NSGA2(20, survival=Survival()), ("n_gen", 10), seed=1)
    assert result.F is None
    assert result.pop.get("CV").max() < 1.1


def test_the_tolerance_of_the_constraints_is_followed():
    population = Population.new(F=np.array([[1.0, 1], [0, 0], [0, 0]]), G=np.array([[0], [0.1], [0.3]]))
    for individual in population:
        individual.config["cv_eps"] = 0.2
    problem = Problem(n_var=1, n_obj=2, n_ieq_constr=1)
    assert Survival().do(problem, population, return_indices=True) == [1, 0, 2]


def test_survivors_get_the_ranks_and_the_order_of_crowding_that_pymoo_gives():
    front = make_front("concave", 15, 3)
    problem, population = Problem(n_var=1, n_obj=3), Population.new(F=np.vstack([front + 1, front]))
    Survival().do(problem, population)
    ranks, crowding = population.get("rank", "crowding")
    RankAndCrowding().do(problem, population)
    np.testing.assert_array_equal(ranks, population.get("rank"))
    np.testing.assert_allclose(crowding / 3, population.get("crowding"))


def test_a_seeded_run_repeats_through_a_checkpoint():
    def start():
        return NSGA2(20, survival=Survival()).setup(get_problem("dtlz2"), termination=("n_gen", 8), seed=3)

    interrupted = start()
    for _ in range(4):
        interrupted.next()
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(interrupted)).run().F, start().run().F)


def test_hv_converges_with_five_objectives_where_crowding_distance_does_not():
    problem = get_problem("dtlz2", n_obj=5, n_var=14)
    ours, theirs = (
        np.linalg.norm(minimize(problem, NSGA2(30, survival=each), ("n_gen", 30), seed=1).F, axis=1).mean()
        - 1
        for each in (Survival(), RankAndCrowding())
    )
    assert ours < theirs / 3


def test_an_unknown_measure_is_refused_at_once():
    with pytest.raises(ValueError, match="measure must be one of"):
        Survival("volume")
