"""`knnprune.prune` on a frame with 100 other columns, beside the same objectives as an array.

Usage: python -m benchmarks.library
"""

from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

import knnprune

from .fronts import concave
from .timing import duration, print_header, print_row, race

OBJECTIVES = ["cost", "mass", "risk"]
OTHER_COLUMNS = 100
LIBRARIES = {"pandas": pd.DataFrame, "Polars": pl.DataFrame, "Arrow": pa.table}


def main() -> None:
    print_header("rows", "array", *(f"{name}, over the array" for name in LIBRARIES))
    rng = np.random.default_rng(0)
    for rows in (200, 2_000, 20_000, 1_000_000):
        points = concave(rng, rows, len(OBJECTIVES))
        columns = dict.fromkeys((f"x{at}" for at in range(OTHER_COLUMNS)), rng.random(rows))
        columns |= dict(zip(OBJECTIVES, points.T.copy(), strict=True))
        frames = (
            partial(knnprune.prune, make(columns), 100, objectives=OBJECTIVES) for make in LIBRARIES.values()
        )
        array, *others = race(
            partial(knnprune.prune, points, 100), *frames, turns=5 if rows > 100_000 else 15
        )
        print_row([f"{rows:,}", duration(array), *(f"{seconds / array:.2f}" for seconds in others)])


if __name__ == "__main__":
    main()
