"""What checking guessed columns adds to a whole command: python -m benchmarks.columns.cost [TABLE ...]"""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from ..timing import KNNPRUNE, duration, print_header, print_row, race

ROWS, COLUMNS = 1000, 20
OBJECTIVES = {"variables": 3, "objectives": COLUMNS, "log": 0}
TITLES = {"variables": "17 variables, 3 objectives", "objectives": "20 objectives", "log": "no front"}


def table(objectives: int) -> np.ndarray:
    generator = np.random.default_rng(0)
    front = np.abs(generator.normal(size=(ROWS, objectives)))
    variables = generator.random((ROWS, COLUMNS - objectives))
    return np.hstack([variables, front / np.linalg.norm(front, axis=1, keepdims=True)])


def prune(path: Path, *flags: str) -> None:
    subprocess.run([KNNPRUNE, "prune", path, "-n", "100", *flags], check=True, capture_output=True)


def main() -> None:
    print_header("1,000 rows of 20 columns", "guessed", "with `-c 1-20`", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for name in sys.argv[1:] or OBJECTIVES:
            np.savetxt(path, table(OBJECTIVES[name]), delimiter=",")
            guessed, named = race(partial(prune, path), partial(prune, path, "-c", "1-20"), turns=31)
            print_row([TITLES[name], duration(guessed), duration(named), f"{guessed / named:.2f}"])


if __name__ == "__main__":
    main()
