"""Runs trials and keeps each result in a folder, so that an interrupted command resumes."""

import math
import time
from collections.abc import Callable
from dataclasses import astuple, replace
from functools import partial
from pathlib import Path

import moocore
import numpy as np

from knnprune import prune
from knnprune.arrays import Floats, Indices
from knnprune.selection.options import Measure

from . import gde3, rivals
from .stopwatch import Stopwatch
from .trial import Outcome, Trial

Job = Callable[[Trial], tuple[Floats | float, ...]]


class OutOfTimeError(Exception):
    """A result is missing, and the time for starting a run is over."""


def solve(trial: Trial) -> Outcome:
    pruning = Stopwatch()
    if trial.optimizer == "NSGA-II":
        population = rivals.nsga2(trial, pruning)
    elif trial.optimizer == "SPEA2":
        population = rivals.spea2(trial, pruning)
    else:
        population = gde3.evolve(trial, partial(_timed_prune, trial.optimizer, pruning))
    return Outcome(moocore.filter_dominated(population, keep_weakly=True), pruning.seconds)


def _timed_prune(measure: Measure, pruning: Stopwatch, front: Floats, n: int) -> Indices:
    with pruning:
        return prune(front, n, measure, threads=1)


class Runner:
    def __init__(self, cache: Path, seconds: float = math.inf) -> None:
        self.cache = cache
        self.deadline = time.monotonic() + seconds

    def outcomes(self, trial: Trial, runs: int) -> list[Outcome]:
        stored = self.repeat(solve, trial, runs)
        return [Outcome(front, float(seconds)) for front, seconds in stored]

    def repeat(self, job: Job, trial: Trial, runs: int) -> list[list[Floats]]:
        """What `job` returns for the seeds 0, 1, ..., as arrays."""
        return [self.recall(job, replace(trial, seed=seed)) for seed in range(runs)]

    def recall(self, job: Job, trial: Trial) -> list[Floats]:
        path = self.cache / job.__name__ / ("_".join(map(str, astuple(trial))) + ".npz")
        if not path.exists():
            if time.monotonic() >= self.deadline:
                raise OutOfTimeError
            result = job(trial)
            path.parent.mkdir(parents=True, exist_ok=True)
            unfinished = path.with_suffix(".part")
            with unfinished.open("wb") as file:
                np.savez(file, *result)
            unfinished.replace(path)
        with np.load(path) as stored:
            return list(stored.values())
