"""A selection operator for DEAP. It reads only the individuals' fitness, and so needs no import of DEAP."""

import math
from collections.abc import Sequence
from typing import Any, Protocol, TypeVar

import numpy as np

from .selection.options import Measure
from .selection.survival import select_survivors

__all__ = ["select"]


class _HasFitness(Protocol):
    fitness: Any


_Individual = TypeVar("_Individual", bound=_HasFitness)


def select(individuals: Sequence[_Individual], k: int, measure: Measure = "hv") -> list[_Individual]:
    """Take the place of `tools.selNSGA2`: return `k` of the individuals, best front first.

    The fitness's weights give the directions. Individuals that violate the constraints of a
    `ConstrainedFitness` follow the feasible ones, and failed evaluations come last. Each survivor's fitness
    gets the `crowding_dist` that `tools.selTournamentDCD` reads.

    Args:
        individuals: Parents and offspring. One without a valid fitness counts as failed.
        k: How many survive. If there are fewer individuals, all do.
        measure: "hv" keeps the most hypervolume, and "mnn" or "2nn" the most even spread. The other measures
            of `prune` work too.

    Example:
        >>> from deap import base
        >>> toolbox = base.Toolbox()
        >>> toolbox.register("select", select, measure="mnn")
    """
    fitnesses = [each.fitness for each in individuals]
    costs = -np.array([each.wvalues or [math.nan] * len(each.weights) for each in fitnesses], np.float64)
    violations = np.array([_violation(each) for each in fitnesses], np.float64)
    survivors = select_survivors(costs, k, measure, violations)
    chosen = [individuals[row] for row in survivors.rows.tolist()]
    for individual, crowding in zip(chosen, survivors.crowding.tolist(), strict=True):
        individual.fitness.crowding_dist = crowding
    return chosen


def _violation(fitness: Any) -> float:  # noqa: ANN401
    """To DEAP, only a fitness without values can violate constraints."""
    amounts = getattr(fitness, "constraint_violation", None)
    return 0 if amounts is None or fitness.valid else float(sum(amounts))
