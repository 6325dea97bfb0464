"""What the paper leaves open: its DTLZ2 experiment with more than three objectives."""

from dataclasses import replace
from statistics import fmean

import numpy as np

from knnprune.arrays import Floats

from ..timing import print_header, print_row
from .quality import hypervolume, max_spread, mean_and_deviation, spacing
from .runner import Runner
from .trial import GDE3_MEASURES, as_in_paper

PROBLEM = "DTLZ2"
OBJECTIVES = (5, 8, 10)


def report(runner: Runner, runs: int) -> None:
    print_header(
        "objectives", "measure", "runs", "1000 S", "D", "HV / box", "gap to the front", "pruning (s)"
    )
    for objectives in OBJECTIVES:
        box = hypervolume(np.zeros((1, objectives)), PROBLEM)
        for measure in GDE3_MEASURES:
            trial = replace(as_in_paper(PROBLEM, measure), objectives=objectives)
            fronts, seconds = zip(*runner.outcomes(trial, runs), strict=True)
            figures = [
                mean_and_deviation(map(spacing, fronts)),
                f"{fmean(map(max_spread, fronts)):.3f}",
                f"{fmean(hypervolume(front, PROBLEM) for front in fronts) / box:.4f}",
                f"{fmean(map(gap_to_sphere, fronts)):.2g}",
                f"{fmean(seconds):.2f}",
            ]
            print_row([objectives, measure, runs, *figures])


def gap_to_sphere(front: Floats) -> float:
    """The mean distance to DTLZ2's true front, the unit sphere."""
    return float(np.linalg.norm(front, axis=1).mean()) - 1
