"""Awkward inputs at N and 10 N rows, to show that none makes the time leap.

`python -m benchmarks.cliffs [WORD]` takes about three minutes; WORD picks inputs by name.
`--huge` goes on to 10,000,000 rows, in 3 GB.
"""

import argparse
import math
from collections.abc import Callable
from functools import partial

import numpy as np

from knnprune import prune
from knnprune.selection.options import SPREAD_MEASURES

from .fronts import Front, make_front
from .timing import duration, print_header, print_row, race


def sphere(rows: int) -> Front:
    return make_front("concave", rows, 3)


def sorted_rows(rows: int) -> Front:
    front = sphere(rows)
    return front[front[:, 0].argsort()]


def lattice(rows: int) -> Front:
    side = math.isqrt(2 * rows)
    lower, upper = np.triu_indices(side)
    return np.column_stack([lower, upper - lower, side - 1 - upper]).astype(float)


def mostly_copies(rows: int) -> Front:
    return np.random.default_rng(0).choice(sphere(rows // 100), rows)


def clusters_and_outliers(rows: int) -> Front:
    rng = np.random.default_rng(0)
    points = rng.choice(sphere(10), rows) + sphere(rows) * 1e-9
    points[:: rows // 10] *= 1e6
    return points


def one_penalty(rows: int) -> Front:
    """Beside a row of 1e300, all other squared distances are zero."""
    points = sphere(rows)
    points[rows // 2] = 1e300
    return points


INPUTS: dict[str, tuple[Callable[[int], Front], int]] = {
    "sphere": (sphere, 100_000),
    "sorted rows": (sorted_rows, 100_000),
    "lattice": (lattice, 100_000),
    "99% copies": (mostly_copies, 100_000),
    "tight clusters, far outliers": (clusters_and_outliers, 100_000),
    "one row of 1e300": (one_penalty, 100_000),
    "curve in 10 objectives": (partial(make_front, "degenerate", objectives=10), 100_000),
    "sphere in 30 objectives": (partial(make_front, "concave", objectives=30), 3_000),
}


def print_growth(name: str, make: Callable[[int], Front], rows: int) -> None:
    small, large = make(rows), make(10 * rows)
    cells = []
    for measure in SPREAD_MEASURES:
        before, after = race(*(partial(prune, points, 100, measure) for points in (small, large)), turns=1)
        cells.append(f"{duration(after)} ({after / before:.0f}×)")
    print_row([name, f"{10 * rows:,}", *cells])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--huge", action="store_true")
    parser.add_argument("word", nargs="?", default="", metavar="WORD")
    arguments = parser.parse_args()
    print_header("input → 100", "rows", *(f"`{measure}`" for measure in SPREAD_MEASURES))
    for name, (make, rows) in INPUTS.items():
        if arguments.word in name:
            print_growth(name, make, rows)
    if arguments.huge:
        print_growth("sphere", sphere, 1_000_000)


if __name__ == "__main__":
    main()
