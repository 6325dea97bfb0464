"""The paper's Figure 9: the pruning time of a GDE3 run against the size of the population."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from knnprune import prune
from knnprune.arrays import Floats, Indices
from knnprune.selection.options import Measure, SearchName

from ..timing import duration, print_header, print_row
from . import gde3
from .runner import Runner
from .stopwatch import Stopwatch
from .trial import Trial, as_in_paper

PROBLEMS = ("ZDT1", "DTLZ1")
POPULATIONS = (100, 200, 400, 800, 1600, 3200)
PRUNERS: dict[str, tuple[Measure, SearchName]] = {
    "cd": ("cd", "auto"),
    "2nn, enns": ("2nn", "enns"),
    "mnn, enns": ("mnn", "enns"),
    "2nn, kdtree": ("2nn", "kdtree"),
    "mnn, kdtree": ("mnn", "kdtree"),
}
COLOURS = {"cd": "#666666", "2nn": "#d55e00", "mnn": "#0072b2"}
GENERATIONS_PER_SAMPLE = 20
TURNS = 3


def report(runner: Runner, picture: Path, populations: Sequence[int] = POPULATIONS) -> None:
    seconds = {problem: _curves(runner, problem, populations) for problem in PROBLEMS}
    for problem, curves in seconds.items():
        print_header(f"{problem}, population", *PRUNERS)
        for population, row in zip(populations, curves, strict=True):
            print_row([population, *map(duration, row)])
        slopes = np.polyfit(np.log(populations[-3:]), np.log(curves[-3:]), 1)[0]
        print_row(["exponent, last three sizes", *(f"{slope:.2f}" for slope in slopes)])
    _draw(seconds, populations, picture)


def time_pruners(trial: Trial) -> tuple[Floats]:
    """Each pruner's seconds for a whole run, from a sample of the fronts that the run has to cut."""
    samples = []
    generations = count(GENERATIONS_PER_SAMPLE // 2)

    def truncate(front: Floats, n: int) -> Indices:
        if next(generations) % GENERATIONS_PER_SAMPLE == 0:
            turns = [[_seconds(front, n, *pruner) for pruner in PRUNERS.values()] for _ in range(TURNS)]
            samples.append(np.median(turns, axis=0))
        return prune(front, n, threads=1)

    gde3.evolve(trial, truncate)
    return (np.mean(samples, axis=0) * trial.generations,)


def _seconds(front: Floats, n: int, measure: Measure, search: SearchName) -> float:
    stopwatch = Stopwatch()
    with stopwatch:
        prune(front, n, measure, search=search, threads=1)
    return stopwatch.seconds


def _curves(runner: Runner, problem: str, populations: Sequence[int]) -> Floats:
    """Seconds, with a row for each population and a column for each pruner."""
    trials = [replace(as_in_paper(problem, "mnn"), population=population) for population in populations]
    return np.vstack([runner.recall(time_pruners, trial) for trial in trials])


def _draw(seconds: dict[str, Floats], populations: Sequence[int], picture: Path) -> None:
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    panels = figure.subplots(1, len(seconds), sharey=True)
    for panel, (problem, curves) in zip(panels, seconds.items(), strict=True):
        for (label, (measure, search)), curve in zip(PRUNERS.items(), curves.T, strict=True):
            style = "s--" if search == "enns" else "o-"
            panel.loglog(populations, curve, style, color=COLOURS[measure], label=label, markersize=4)
        panel.set(
            title=f"{problem}, {as_in_paper(problem, 'mnn').objectives} objectives", xlabel="population"
        )
        panel.set_xticks(populations, map(str, populations))
        panel.set_xticks([], minor=True)
        panel.yaxis.set_major_formatter("{x:g}")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("pruning time of a run (CPU seconds)")
    panels[0].legend(loc="upper left", frameon=False)
    picture.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(picture, dpi=110)
