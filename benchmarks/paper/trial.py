"""One seeded run of an optimizer: its settings, and what it leaves behind."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from pymoo.core.problem import Problem
from pymoo.problems import get_problem

from knnprune.arrays import Floats
from knnprune.selection.options import Measure

Optimizer = Measure | Literal["NSGA-II", "SPEA2"]  # A measure stands for GDE3 with that measure.
Repair = Literal["reflect", "clip", "redraw"]

GDE3_MEASURES: tuple[Measure, ...] = ("cd", "2nn", "mnn")

# The paper gives no numbers of variables. These are the ones that the problems' authors propose.
DISTANCE_VARIABLES = {"DTLZ1": 5, "DTLZ2": 10, "DTLZ4": 10, "DTLZ5": 10, "DTLZ7": 20}


@dataclass(frozen=True)
class Trial:
    problem: str
    optimizer: Optimizer
    objectives: int
    population: int
    generations: int = 1000
    repair: Repair = "reflect"
    seed: int = 0

    def build_problem(self) -> Problem:
        if self.problem not in DISTANCE_VARIABLES:
            return get_problem(self.problem)
        variables = self.objectives - 1 + DISTANCE_VARIABLES[self.problem]
        return get_problem(self.problem, n_var=variables, n_obj=self.objectives)


class Outcome(NamedTuple):
    front: Floats
    pruning_seconds: float


def as_in_paper(problem: str, optimizer: Optimizer) -> Trial:
    if problem in DISTANCE_VARIABLES:
        return Trial(problem, optimizer, objectives=3, population=300)
    return Trial(problem, optimizer, objectives=2, population=100)
