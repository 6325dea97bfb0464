"""The pruner beside pymoo, SciPy, faiss and fpsample, and whole commands' time and memory.

`python -m benchmarks.speed [PART...] [--line N]` takes about eight minutes for all parts.
"""

import argparse
import importlib.util
import sys
import tempfile
import timeit
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np

from knnprune import prune

from .fronts import Front, make_front
from .timing import KNNPRUNE, duration, peak_megabytes, print_header, print_row, race, run

sphere = partial(make_front, "concave")


def job(rows: int, objectives: int, n: int = 100) -> str:
    return f"{rows:,} × {objectives} → {n:,}"


def pymoo_mnn(front: Front, n: int) -> np.ndarray:
    from pymoo.operators.survival.rank_and_crowding.metrics import get_crowding_function

    scores = get_crowding_function("mnn").do(front, n_remove=len(front) - n)
    return np.sort(np.argsort(-scores)[:n])


def one_search(front: Front) -> None:
    """Only the algorithm's first step, in a tuned library. A row's nearest is itself, hence one more."""
    from scipy.spatial import cKDTree

    cKDTree(front).query(front, k=front.shape[1] + 1)


def beside_pymoo(lines: slice) -> None:
    print_header("`mnn`", "knnprune", "pymoo", "speed-up")
    for rows, objectives, n, turns in [(200, 2, 100, 31), (600, 3, 300, 21), (10_000, 3, 100, 3)][lines]:
        front = sphere(rows, objectives)
        if not np.array_equal(prune(front, n), pymoo_mnn(front, n)):
            sys.exit(f"pymoo keeps other rows for {job(rows, objectives, n)}")
        ours, theirs = race(partial(prune, front, n), partial(pymoo_mnn, front, n), turns=turns)
        print_row([job(rows, objectives, n), duration(ours), duration(theirs), f"{theirs / ours:,.0f}×"])


def small_calls(lines: slice) -> None:
    from pymoo.functions import load_function

    calc_mnn = load_function("calc_mnn")
    print_header("`mnn`, best of 100 calls", "knnprune", "pymoo's `calc_mnn`", "speed-up")
    for rows, objectives, n in [(200, 2, 100), (20, 3, 5)][lines]:
        front = sphere(rows, objectives)
        rivals = partial(prune, front, n), partial(calc_mnn, front, n_remove=rows - n)
        turns = [[min(timeit.repeat(rival, number=1, repeat=100)) for rival in rivals] for _ in range(21)]
        ours, theirs = np.median(turns, axis=0)
        print_row([job(rows, objectives, n), duration(ours), duration(theirs), f"{theirs / ours:.1f}×"])


def beside_scipy(lines: slice) -> None:
    print_header("`mnn`", "knnprune", "on one thread", "one search", "knnprune ÷ one search")
    sizes = [(100_000, 3, 9), (100_000, 5, 5), (1_000_000, 3, 3), (40_000, 10, 3)]
    for rows, objectives, turns in sizes[lines]:
        front = sphere(rows, objectives)
        ours = partial(prune, front, 100)
        seconds = race(ours, partial(ours, threads=1), partial(one_search, front), turns=turns)
        print_row([job(rows, objectives), *map(duration, seconds), f"{seconds[0] / seconds[2]:.2f}"])


def beside_faiss(lines: slice) -> None:
    import faiss

    print_header("`mnn`", "knnprune", "one `faiss.knn`", "knnprune ÷ faiss")
    for rows, objectives in [(30_000, 30), (40_000, 15)][lines]:
        front = sphere(rows, objectives)
        single = front.astype(np.float32)
        search = partial(faiss.knn, single, single, objectives + 1)
        ours, theirs = race(partial(prune, front, 100), search, turns=3)
        print_row([job(rows, objectives), duration(ours), duration(theirs), f"{ours / theirs:.2f}"])


def beside_fpsample(lines: slice) -> None:
    from fpsample import bucket_fps_kdline_sampling

    print_header("`fps`", "knnprune", "fpsample, at its best height", "knnprune ÷ fpsample")
    front = sphere(1_000_000, 3)
    for n, heights in [(100, (3, 5, 7)), (100_000, (7, 9, 11))][lines]:
        rivals = [partial(bucket_fps_kdline_sampling, front, n, height, 0) for height in heights]
        ours, *theirs = race(partial(prune, front, n, "fps"), *rivals, turns=3)
        best, height = min(zip(theirs, heights, strict=True))
        print_row(
            [job(*front.shape, n), duration(ours), f"{duration(best)} (h = {height})", f"{ours / best:.2f}"]
        )


@contextmanager
def saved(front: Front, **labels: np.ndarray) -> Iterator[Path]:
    """A CSV file with 17 digits a number."""
    names = [*(f"f{j + 1}" for j in range(front.shape[1])), *labels]
    with tempfile.TemporaryDirectory() as folder:
        path, table = Path(folder, "front.csv"), np.column_stack([front, *labels.values()])
        np.savetxt(path, table, fmt="%.17g", delimiter=",", header=",".join(names), comments="")
        yield path


def whole_command(lines: slice) -> None:
    pandas = "with" if importlib.util.find_spec("pandas") else "without"
    print_header(f"`knnprune prune`, {pandas} pandas installed", "time", "against")
    bare_imports = partial(run, sys.executable, "-c", "import numpy, typer, pyarrow.csv")
    for rows, turns in [(1000, 31), (1_000_000, 3)][lines]:
        with saved(sphere(rows, 3)) as path:
            command = (KNNPRUNE, "prune", path, "-n", "100", "-q")
            ours, bare = race(partial(run, *command), bare_imports, turns=turns)
            imports = f"{ours / bare:.2f} × importing NumPy, Typer and pyarrow.csv"
            against = imports if rows == 1000 else f"{peak_megabytes(*command):.0f} MB at its peak"
        print_row([job(rows, 3), duration(ours), against])


def many_groups(lines: slice) -> None:
    print_header("`knnprune prune`, 500,000 × 3", "with `--group-by`", "as many rows, ungrouped", "ratio")
    rows = 500_000
    for size, n in [(20, 5), (200, 50)][lines]:
        with saved(sphere(rows, 3), group=np.arange(rows) // size) as path:
            command = partial(run, KNNPRUNE, "prune", path, "-c", "f1,f2,f3", "-q", "-n")
            rivals = partial(command, str(n), "--group-by", "group"), partial(command, str(rows // size * n))
            grouped, whole = race(*rivals, turns=3)
        label = f"{rows // size:,} groups of {size} → {n}"
        print_row([label, duration(grouped), duration(whole), f"{grouped / whole:.2f}"])


def statistics(lines: slice) -> None:
    print_header("input", "`knnprune stats`", "`knnprune prune -n 100`")
    for rows, objectives in [(100_000, 10)][lines]:
        with saved(sphere(rows, objectives)) as path:
            commands = [("stats", path), ("prune", path, "-n", "100", "-q")]
            seconds = race(*(partial(run, KNNPRUNE, *command) for command in commands), turns=1)
        print_row([f"{rows:,} × {objectives}", *map(duration, seconds)])


def both_searches(lines: slice) -> None:
    print_header("input", "`mnn`", "`kdtree`", "`enns`")
    cloud = np.random.default_rng(0).random((100_000, 2))
    sizes = [(200, 2), (100_000, 2), (600, 3), (100_000, 3), (10_000, 10)]
    for name, points in [*(("sphere", sphere(*size)) for size in sizes), ("filled square", cloud)][lines]:
        seconds = race(*(partial(prune, points, 100, search=search) for search in ("kdtree", "enns")))
        print_row([name, job(*points.shape), *map(duration, seconds)])


PARTS = {
    "pymoo": beside_pymoo,
    "small": small_calls,
    "scipy": beside_scipy,
    "faiss": beside_faiss,
    "fpsample": beside_fpsample,
    "command": whole_command,
    "groups": many_groups,
    "stats": statistics,
    "searches": both_searches,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--line", type=int, metavar="N", help="only this line of each table, from 1")
    arguments = parser.parse_args()
    chosen = arguments.parts or PARTS
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    for part in chosen:
        PARTS[part](slice(arguments.line - 1, arguments.line) if arguments.line else slice(None))


if __name__ == "__main__":
    main()
