"""Times NSGA-II's survival step with the recipe of docs/python.md: `python -m benchmarks.survival`."""

import argparse
from functools import partial

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from benchmarks.fronts import make_front
from benchmarks.timing import duration, print_header, print_row, race
from knnprune_cli import prune


class Pruning(RankAndCrowding):
    def _do(self, problem: Problem, pop: Population, *, n_survive: int, **options: object) -> Population:
        survivors = pop[prune(pop.get("F"), n_survive, dominated="rank")]
        return super()._do(problem, survivors, n_survive=n_survive, **options)


def measure(size: int, objectives: int) -> list[object]:
    """Parents and offspring all lie on the front, as late in a run, where the step costs the most."""
    problem = Problem(n_var=1, n_obj=objectives)
    population = Population.new(F=make_front("concave", 2 * size, objectives))
    steps = [
        partial(survival.do, problem, population, n_survive=size, random_state=np.random.default_rng(0))
        for survival in (Pruning(), RankAndCrowding(crowding_func="mnn"))
    ]
    is_same = set(steps[0]()) == set(steps[1]())
    ours, theirs = race(*steps, turns=3)
    cells = [duration(ours), duration(theirs), f"{theirs / ours:.1f}×", "yes" if is_same else "no"]
    return [f"{2 * size:,} → {size:,}", objectives, *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100, 1000], help="population sizes")
    parser.add_argument("--objectives", type=int, nargs="+", default=[2, 3, 5])
    arguments = parser.parse_args()
    print_header("population", "objectives", "recipe", "pymoo's `mnn`", "speed-up", "same survivors")
    for size in arguments.sizes:
        for objectives in arguments.objectives:
            print_row(measure(size, objectives))


if __name__ == "__main__":
    main()
