"""`--search approximate`: how its time grows, its speed beside the exact search and faiss, and its quality.

`python -m benchmarks.approximate [PART...]` takes one to three minutes for each part.
"""

import argparse
from functools import partial
from itertools import pairwise, product

import numpy as np

from knnprune import prune
from knnprune.selection.statistics.distances import closeness, evenness

from .fronts import SHAPES, Front, make_front
from .speed import job, sphere
from .timing import duration, print_header, print_row, race

HNSW_LINKS = 16  # Half of the usual 32, which builds the index sooner.
STATISTICS = ("igd", "min_distance", "spacing")

approximate = partial(prune, search="approximate")


def growth(_arguments: argparse.Namespace) -> None:
    sizes = (10_000, 100_000, 1_000_000)
    print_header("`mnn` → 100", *(f"{rows:,} rows" for rows in sizes), "growth for ten times the rows")
    for objectives in (10, 15, 30):
        seconds = race(*(partial(approximate, sphere(rows, objectives), 100) for rows in sizes), turns=3)
        factors = ", ".join(f"{more / fewer:.1f}×" for fewer, more in pairwise(seconds))
        print_row([f"{objectives} objectives", *map(duration, seconds), factors])


def beside_exact(_arguments: argparse.Namespace) -> None:
    print_header("`mnn`", "approximate", "exact", "speed-up")
    front = sphere(200_000, 15)
    for n in (100, 20_000):
        ours, exact = race(partial(approximate, front, n), partial(prune, front, n), turns=1)
        print_row([job(*front.shape, n), duration(ours), duration(exact), f"{exact / ours:.1f}×"])


def beside_faiss(_arguments: argparse.Namespace) -> None:
    import faiss

    print_header("`mnn`", "approximate", "building an HNSW index", "knnprune ÷ faiss")
    front = sphere(1_000_000, 15)
    single = front.astype(np.float32)

    def build_index() -> None:
        faiss.IndexHNSWFlat(single.shape[1], HNSW_LINKS).add(single)

    ours, theirs = race(partial(approximate, front, 100), build_index, turns=1)
    print_row([job(*front.shape), duration(ours), duration(theirs), f"{ours / theirs:.3f}"])


def quality(arguments: argparse.Namespace) -> None:
    """Each figure is the mean over the seeds for the approximate rows, divided by that for the exact ones."""
    runs = list(product(("mnn", "2nn"), (100, arguments.rows // 10)))
    print_header(" / ".join(STATISTICS), *(f"`{measure}` → {n:,}" for measure, n in runs))
    for shape in arguments.shapes:
        fronts = [
            make_front(shape, arguments.rows, arguments.objectives, seed) for seed in range(arguments.seeds)
        ]
        cells = []
        for measure, n in runs:
            ours, exact = (
                np.mean([statistics(front, run(front, n, measure)) for front in fronts], axis=0)
                for run in (approximate, prune)
            )
            cells.append(" / ".join(f"{ratio:.2f}" for ratio in ours / exact))
        print_row([shape, *cells])


def statistics(front: Front, kept: np.ndarray) -> list[float | None]:
    figures = closeness(front[kept], front) | evenness(front[kept], front)
    return [figures[name] for name in STATISTICS]


PARTS = {"growth": growth, "exact": beside_exact, "faiss": beside_faiss, "quality": quality}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    fronts = parser.add_argument_group("the fronts of `quality`")
    fronts.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES))
    fronts.add_argument("--rows", type=int, default=20_000)
    fronts.add_argument("--objectives", type=int, default=10)
    fronts.add_argument("--seeds", type=int, default=10)
    arguments = parser.parse_args()
    chosen = arguments.parts or PARTS
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    for part in chosen:
        PARTS[part](arguments)


if __name__ == "__main__":
    main()
