"""Times `inspect` beside `prune -m fps`, to be at most twice as slow: `python -m benchmarks.inspecting`."""

import argparse
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks.fronts import make_front
from benchmarks.timing import KNNPRUNE, duration, print_header, print_row, race, run
from knnprune.arrays import Floats

TARGET = 2


def front(rows: int, objectives: int) -> dict[str, Floats]:
    return {f"f{at}": column for at, column in enumerate(make_front("concave", rows, objectives).T, 1)}


def inputs(rows: int) -> dict[str, dict[str, object]]:
    random = np.random.default_rng(0)
    width, depth, *noise = random.random((4, rows))
    results = {"cost": width + 0.2 * noise[0], "accuracy": np.sqrt(width) - 0.1 * noise[1]}
    variables = {f"x{at}": column for at, column in enumerate(random.random((10, rows)), 1)}
    return {
        **{f"a front in {count} objectives": {**front(rows, count)} for count in (2, 3, 10)},
        "a front in 2 objectives, and 10 variables": {**variables, **front(rows, 2)},
        "a log with names, 2 settings and 2 results": {
            "name": [f"design {at}" for at in range(rows)],
            "width": width,
            "depth": depth,
            **results,
        },
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--turns", type=int, default=3)
    arguments = parser.parse_args()
    print_header(
        f"{arguments.rows:,} rows of CSV", "`inspect`", "`prune -m fps`", "ratio", f"at most {TARGET}"
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input.csv")
        for name, columns in inputs(arguments.rows).items():
            pyarrow.csv.write_csv(pa.table(columns), path)
            ours, theirs = race(
                partial(run, KNNPRUNE, "inspect", path, "-q"),
                partial(run, KNNPRUNE, "prune", path, "-q", "-n", "100", "-m", "fps"),
                turns=arguments.turns,
            )
            ratio = ours / theirs
            print_row(
                [name, duration(ours), duration(theirs), f"{ratio:.2f}", "yes" if ratio <= TARGET else "no"]
            )


if __name__ == "__main__":
    main()
