"""A survival operator for pymoo."""

import numpy as np
from pymoo.core import survival
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from .selection.options import MEASURES, Measure, check_choice
from .selection.survival import select_survivors

__all__ = ["Survival"]


class Survival(survival.Survival):  # type: ignore[misc]
    """Takes the place of `RankAndCrowding`, in NSGA2, GDE3 and their relatives.

    Feasible solutions survive front by front, and the measure prunes the front that overflows. Infeasible
    solutions follow, and failed evaluations come last. Each survivor gets its "rank" and "crowding".

    Args:
        measure: "hv" keeps the most hypervolume, and "mnn" or "2nn" the most even spread. The other measures
            of `prune` work too.

    Example:
        >>> from pymoo.algorithms.moo.nsga2 import NSGA2
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems import get_problem
        >>> algorithm = NSGA2(pop_size=20, survival=Survival())
        >>> minimize(get_problem("bnh"), algorithm, ("n_gen", 10), seed=1).F.shape
        (20, 2)
    """

    def __init__(self, measure: Measure = "hv") -> None:
        # pymoo's own filter would put a feasible solution that failed before the infeasible ones.
        super().__init__(filter_infeasible=False)
        self.measure: Measure = check_choice("measure", measure, MEASURES)

    def _do(self, problem: Problem, pop: Population, *_: object, n_survive: int, **__: object) -> Population:
        # `pop.get` and `pop.set` would take as long as the selection itself.
        individuals = pop.tolist()
        costs = np.array([each.F for each in individuals], np.float64)
        violations = None
        if problem.has_constraints():
            violations = np.array([0 if each.feas else each.cv for each in individuals], np.float64)
        survivors = select_survivors(costs, n_survive, self.measure, violations)
        for row, rank, crowding in zip(*(column.tolist() for column in survivors), strict=True):
            individuals[row].data.update(rank=rank, crowding=crowding)
        return pop[survivors.rows]
