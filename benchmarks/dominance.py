"""Dominance beside moocore: whole commands, every row's front, awkward inputs and small groups.

`python -m benchmarks.dominance [WORD...]` takes about a minute. Words pick the lines that contain them all.
"""

import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import moocore
import numpy as np

from knnprune.selection.dominance.fronts import front_ranks, is_nondominated, split_at_overflow
from knnprune_cli.cli import entry

from .fronts import Front, concave
from .timing import duration, print_header, print_row, race

Shape = Callable[[np.random.Generator, int, int], Front]
Rivals = tuple[Callable[[], object], Callable[[], object]]
GROUP_ROWS = 20


def shell(rng: np.random.Generator, rows: int, objectives: int) -> Front:
    """A sphere with radii of 1 + Exp(mean 0.2)."""
    return concave(rng, rows, objectives) * (1 + rng.exponential(0.2, (rows, 1)))


def search(rng: np.random.Generator, rows: int, objectives: int) -> Front:
    """A shell whose mean distance from the sphere falls from 1 in the first row to 0.01 in the last."""
    distances = rng.exponential(np.geomspace(1, 0.01, rows))
    return concave(rng, rows, objectives) * (1 + distances[:, None])


def cube(rng: np.random.Generator, rows: int, objectives: int) -> Front:
    return rng.random((rows, objectives))


def copies(rng: np.random.Generator, rows: int, objectives: int) -> Front:
    return rng.choice(concave(rng, rows // 100, objectives), rows)


def ties(rng: np.random.Generator, rows: int, objectives: int) -> Front:
    """Whole numbers that add up to 12."""
    return rng.multinomial(12, np.full(objectives, 1 / objectives), rows).astype(float)


def four_values(rng: np.random.Generator, rows: int, objectives: int) -> Front:
    return np.floor(4 * cube(rng, rows, objectives))


def line_and_noise(rng: np.random.Generator, rows: int, objectives: int) -> Front:
    points = cube(rng, rows, objectives)
    points[:, 1] = 1 - points[:, 0]
    return points


def command(rule: str, points: Front, folder: Path) -> Rivals:
    """The whole command but for its start-up, beside moocore's first front of rows already in memory."""
    np.save(folder / "in.npy", points)
    arguments = ["prune", str(folder / "in.npy"), "-o", str(folder / "out.npy"), "-q", "-n", "100"]
    arguments += ["-c", f"1-{points.shape[1]}", "-m", "fps", "--dominated", rule]

    def run() -> None:
        if status := entry.run(arguments):
            sys.exit(status)

    return run, partial(moocore.is_nondominated, points, keep_weakly=True)


def first_front(points: Front, _folder: Path) -> Rivals:
    ours = partial(is_nondominated, points, [False] * points.shape[1])
    return ours, partial(moocore.is_nondominated, points, keep_weakly=True)


def all_fronts(points: Front, _folder: Path) -> Rivals:
    return partial(front_ranks, points, [False] * points.shape[1]), partial(moocore.pareto_rank, points)


def best_fronts(points: Front, _folder: Path) -> Rivals:
    ours = partial(split_at_overflow, points, 100, [False] * points.shape[1])
    return ours, partial(moocore.pareto_rank, points)


def small_groups(points: Front, folder: Path) -> Rivals:
    pairs = [first_front(group, folder) for group in np.split(points, len(points) // GROUP_ROWS)]
    return lambda: [ours() for ours, _ in pairs], lambda: [theirs() for _, theirs in pairs]


def lines() -> Iterator[tuple[str, Callable[[Front, Path], Rivals], Shape, int, int]]:
    yield "`--dominated drop -m fps`", partial(command, "drop"), shell, 1_000_000, 5
    yield "`--dominated drop -m fps`", partial(command, "drop"), shell, 200_000, 8
    yield "`--dominated rank -m fps`", partial(command, "rank"), shell, 200_000, 8
    yield "first front", first_front, cube, 2_000_000, 3
    yield "first front", first_front, cube, 1_000_000, 5
    for objectives in (2, 3, 4):
        yield "first front", first_front, search, 1_000_000, objectives
    yield "first front", first_front, shell, 1_000_000, 3
    yield "the fronts that hold 100 rows", best_fronts, cube, 500_000, 3
    yield "all fronts", all_fronts, cube, 200_000, 3
    yield "all fronts", all_fronts, shell, 100_000, 5
    for shape in (concave, search, copies, ties, four_values, line_and_noise):
        yield "first front", first_front, shape, 200_000, 5
    yield "first front", first_front, concave, 20_000, 30
    yield f"first front of each {GROUP_ROWS} rows", small_groups, shell, 500_000, 5


def main() -> None:
    print_header("work", "input", "knnprune", "moocore", "speed-up")
    for work, make_rivals, shape, rows, objectives in lines():
        name = f"{shape.__name__.replace('_', ' ')}, {rows:,} × {objectives}"
        if all(word in f"{work} {name}" for word in sys.argv[1:]):
            with tempfile.TemporaryDirectory() as folder:
                points = shape(np.random.default_rng(0), rows, objectives)
                ours, theirs = make_rivals(points, Path(folder))
                ours()  # It imports what it needs.
                seconds = race(ours, theirs, turns=1)
            print_row([work, name, *map(duration, seconds), f"{seconds[1] / seconds[0]:.1f}×"])


if __name__ == "__main__":
    main()
