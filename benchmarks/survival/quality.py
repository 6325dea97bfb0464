"""Compares the fronts that whole runs reach: `python -m benchmarks.survival.quality`.

It takes about 20 minutes on one core. Each finished run is stored, so an interrupted command resumes.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

import moocore
import numpy as np
from matplotlib.figure import Figure
from pymoo.util.ref_dirs import get_reference_directions

from benchmarks.fronts import Front, make_front
from benchmarks.timing import print_header, print_row

from .runs import Case, solve

PICTURED = Case("pymoo", "DTLZ7", 3, 250)
CASES = [
    Case("pymoo", "OSY", 2, 100),
    Case("pymoo", "DTLZ2", 3, 250),
    PICTURED,
    Case("pymoo", "WFG4", 3, 250),
    Case("pymoo", "DTLZ2", 5, 250),
    Case("pymoo", "water", 5, 100),
    Case("pymoo", "DTLZ1", 8, 250),
    Case("pymoo", "DTLZ2", 10, 250),
    Case("DEAP", "DTLZ2", 3, 50),
    Case("Optuna", "DTLZ2", 3, 20),
]
OPERATORS = ("NSGA-II", "NSGA-III", "SMS-EMOA", "mnn", "hv")
LATTICE_PARTITIONS = {3: 60, 5: 14, 8: 7, 10: 6}
SAMPLED_REFERENCE_ROWS = 5000

Runs = dict[str, list[Front]]
"""For each operator, the front of each seed."""


def recall(case: Case, operator: str, seed: int, cache: Path) -> Front:
    path = cache / ("_".join(map(str, (*case, operator, seed))) + ".npy")
    if not path.exists():
        front = solve(case, operator, seed)
        cache.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_suffix(".part.npy")
        np.save(unfinished, front)
        unfinished.replace(path)
    return np.load(path)


def reference_front(case: Case, runs: Runs) -> Front:
    """The true front where a formula gives it, and otherwise the best that all runs found together."""
    if case.problem == "DTLZ7":
        return make_front("disconnected", SAMPLED_REFERENCE_ROWS, case.objectives)
    if case.problem not in ("DTLZ1", "DTLZ2", "WFG4"):
        return moocore.filter_dominated(np.vstack([front for fronts in runs.values() for front in fronts]))
    partitions = LATTICE_PARTITIONS[case.objectives]
    lattice = get_reference_directions("das-dennis", case.objectives, n_partitions=partitions)
    if case.problem == "DTLZ1":
        return lattice / 2
    sphere = lattice / np.linalg.norm(lattice, axis=1, keepdims=True)
    return sphere * 2 * np.arange(1, case.objectives + 1) if case.problem == "WFG4" else sphere


def scores(
    case: Case, runs: Runs, indicator: Callable[..., float] = moocore.igd_plus
) -> dict[str, list[float]]:
    """Each run's indicator, with each objective scaled to the range of the reference front."""
    reference = reference_front(case, runs)
    ranges = np.ptp(reference, axis=0)
    return {
        operator: [indicator(front / ranges, reference / ranges) for front in fronts]
        for operator, fronts in runs.items()
    }


def print_table(
    title: str, runs: dict[Case, Runs], indicator: Callable[..., float], summary: Callable[..., float]
) -> None:
    print_header(title, "problem", "objectives", "generations", *OPERATORS)
    for case in runs:
        values = {operator: summary(each) for operator, each in scores(case, runs[case], indicator).items()}
        cells = {operator: f"{value:#.3g}".rstrip(".") for operator, value in values.items()}
        best = min(values, key=values.get)
        cells[best] = f"**{cells[best]}**"
        print_row([*case, *(cells.get(operator, "") for operator in OPERATORS)])


def draw(runs: Runs, picture: Path) -> None:
    """Show the median run of each operator from above, on the true front."""
    reference, igd_plus = reference_front(PICTURED, runs), scores(PICTURED, runs)
    figure = Figure(figsize=(11, 2.7), layout="constrained")
    panels = figure.subplots(1, len(runs), sharex=True, sharey=True)
    for panel, (operator, fronts) in zip(panels, runs.items(), strict=True):
        seed = np.argsort(igd_plus[operator])[len(fronts) // 2]
        panel.scatter(*reference[:, :2].T, s=6, color="0.88", linewidths=0)
        panel.scatter(*fronts[seed][:, :2].T, s=9, color="tab:blue", linewidths=0)
        title = operator if operator.isupper() else f'Survival("{operator}")'
        panel.set(title=title, xlabel="f1", aspect="equal")
    panels[0].set_ylabel("f2")
    picture.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(picture, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--cache", type=Path, default=Path("build/survival"), help="delete it to run anew")
    parser.add_argument("--picture", type=Path, default=Path("build/survival.png"))
    arguments = parser.parse_args()
    runs: dict[Case, Runs] = {case: {operator: [] for operator in case.operators} for case in CASES}
    for seed in range(arguments.seeds):  # In this order, an interrupted study can be read with fewer seeds.
        for case in CASES:
            for operator, fronts in runs[case].items():
                fronts.append(recall(case, operator, seed, arguments.cache))
    print_table("median IGD+", runs, moocore.igd_plus, np.median)
    print_table("worst IGD+", runs, moocore.igd_plus, np.max)
    print_table("median IGD", runs, moocore.igd, np.median)
    draw(runs[PICTURED], arguments.picture)


if __name__ == "__main__":
    main()
