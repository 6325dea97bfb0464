"""Experiments on what the paper leaves unsaid: the definition of S, bound handling and rounding."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import get_args

import numpy as np
from scipy.spatial import KDTree

from knnprune.arrays import Floats

from ..timing import print_header, print_row
from .published import PUBLISHED
from .quality import max_spread, mean_and_deviation, spacing
from .runner import Runner
from .tables import compare_spacing
from .trial import GDE3_MEASURES, Repair, as_in_paper

REPAIRED_PROBLEM = "ZDT1"
DEGENERATE_PROBLEM = "DTLZ5"
TWIN_DECIMALS = 12


def report(runner: Runner, problems: Sequence[str], runs: int) -> None:
    _report_spacings(runner, problems, runs)
    if REPAIRED_PROBLEM in problems:
        _report_repairs(runner, runs)
    if DEGENERATE_PROBLEM in problems:
        _report_twins(runner, runs)


def spacing_variant(front: Floats, norm: int, scaled: bool) -> float:
    rows = front / np.ptp(front, axis=0) if scaled else front
    distances, _ = KDTree(rows).query(rows, k=[2], p=norm)
    return float(distances.std())


def merge_twins(front: Floats) -> Floats:
    """One row for each group that differs by rounding errors alone."""
    return np.unique(front.round(TWIN_DECIMALS), axis=0)


def _report_spacings(runner: Runner, problems: Sequence[str], runs: int) -> None:
    fronts = {
        (problem, measure): [
            front
            for front, _ in runner.outcomes(as_in_paper(problem, measure), runs)
            if max_spread(front) > 0
        ]
        for problem in problems
        for measure in GDE3_MEASURES
    }
    print_header("distance", "objectives", "GDE3 rows within 15% of the paper's S", "lowest", "highest")
    for norm in (1, 2):
        for scaled in (True, False):
            errors = [
                fmean(spacing_variant(front, norm, scaled) for front in row) / PUBLISHED[key].spacing - 1
                for key, row in fronts.items()
                if row
            ]
            close = f"{sum(abs(error) <= 0.15 for error in errors)} of {len(errors)}"
            print_row(
                [
                    f"L{norm}",
                    "scaled" if scaled else "raw",
                    close,
                    f"{min(errors):+.0%}",
                    f"{max(errors):+.0%}",
                ]
            )


def _report_repairs(runner: Runner, runs: int) -> None:
    trial = as_in_paper(REPAIRED_PROBLEM, "mnn")
    print_header(f"{REPAIRED_PROBLEM}, mnn, bound handling", "1000 S", "D")
    for repair in get_args(Repair):
        fronts = [front for front, _ in runner.outcomes(replace(trial, repair=repair), runs)]
        print_row([repair, mean_and_deviation(map(spacing, fronts)), f"{fmean(map(max_spread, fronts)):.4f}"])
    paper = PUBLISHED[trial.problem, trial.optimizer]
    print_row(["the paper", paper.spacing_in_thousandths(), f"{paper.max_spread:.4f}"])


def _report_twins(runner: Runner, runs: int) -> None:
    print_header(
        DEGENERATE_PROBLEM, "pairs of twins per run", "1000 S with each pair merged", "paper", "off by"
    )
    for measure in ("2nn", "mnn"):
        trial = as_in_paper(DEGENERATE_PROBLEM, measure)
        fronts = [front for front, _ in runner.outcomes(trial, runs)]
        merged = [merge_twins(front) for front in fronts]
        pairs = fmean(map(len, fronts)) - fmean(map(len, merged))
        print_row([measure, f"{pairs:.1f}", *compare_spacing(merged, PUBLISHED[trial.problem, measure])])
