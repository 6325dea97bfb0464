"""A sampler for Optuna, and a short list of a study's best trials."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from optuna.samplers import NSGAIISampler
from optuna.study import Study, StudyDirection
from optuna.trial import FrozenTrial

from .selection.options import MEASURES, Measure, check_choice
from .selection.survival import select_survivors

__all__ = ["Sampler", "best_trials"]


class Sampler(NSGAIISampler):
    """Optuna's NSGA-II, in which a measure chooses the parents of each generation.

    Feasible trials are chosen front by front, and the measure prunes the front that overflows. Infeasible
    trials follow, and those with infinite or penalty values come last.

    Args:
        measure: "hv" keeps the most hypervolume, and "mnn" or "2nn" the most even spread. The other measures
            of `prune` work too.
        **options: Those of `NSGAIISampler`, such as `population_size`, `seed` and `crossover`.

    Example:
        >>> Sampler(population_size=20, seed=1).population_size
        20
    """

    def __init__(self, *, measure: Measure = "hv", **options: Any) -> None:  # noqa: ANN401
        if not hasattr(NSGAIISampler, "select_parent"):
            raise ImportError("this sampler needs a newer Optuna; version 4.5 or later works")
        if options.get("elite_population_selection_strategy") is not None:
            raise ValueError("the measure takes the place of elite_population_selection_strategy")
        super().__init__(**options)
        self.measure: Measure = check_choice("measure", measure, MEASURES)

    def select_parent(self, study: Study, generation: int) -> list[FrozenTrial]:
        """Optuna calls this once in each generation."""
        assert self.population_size is not None
        parents = self.get_parent_population(study, generation - 1)
        trials = parents + self.get_population(study, generation - 1)
        return _select(study, trials, self.population_size, self.measure, thorough=False)


def best_trials(study: Study, n: int, measure: Measure = "hv") -> list[FrozenTrial]:
    """Return `n` of `study.best_trials`, or all if there are fewer, in the order of their numbers.

    It works with any sampler. Trials with infinite or penalty values are taken last.

    Args:
        study: A study with any directions and constraints.
        n: How many trials to return.
        measure: Any measure of `prune`.

    Example:
        >>> import optuna
        >>> study = optuna.create_study(directions=["minimize", "maximize"])
        >>> study.add_trials(optuna.create_trial(values=each) for each in ([1, 1], [2, 8], [9, 9], [9, 2]))
        >>> [trial.values for trial in best_trials(study, 1)]
        [[2, 8]]
    """
    chosen = _select(study, study.best_trials, n, measure, thorough=True)
    return sorted(chosen, key=lambda trial: trial.number)


def _select(
    study: Study, trials: Sequence[FrozenTrial], n: int, measure: Measure, thorough: bool
) -> list[FrozenTrial]:
    signs = [-1 if each == StudyDirection.MAXIMIZE else 1 for each in study.directions]
    costs = np.array([trial.values for trial in trials], np.float64).reshape(-1, len(signs)) * signs
    violations = np.array([_violation(trial) for trial in trials], np.float64)
    return [trials[row] for row in select_survivors(costs, n, measure, violations, thorough).rows]


def _violation(trial: FrozenTrial) -> float:
    if hasattr(trial, "constraints"):
        values = list(trial.constraints.values())
    else:  # before Optuna 5
        values = trial.system_attrs.get("constraints") or []
    return sum(value for value in values if not value <= 0)  # A NaN is passed on.
