"""Times workbooks beside calamine, and as their sheets multiply: `python -m benchmarks.workbooks`."""

import argparse
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import xlsxwriter

from benchmarks.timing import KNNPRUNE, duration, peak_megabytes, print_header, print_row, race, run

OBJECTIVES, VARIABLES = 3, 7
SMALL_SHEET_ROWS = 20
CALAMINE = """
import sys, python_calamine
book = python_calamine.load_workbook(sys.argv[1])
sheets = [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]
"""


def write_workbook(path: Path, rows: int, sheets: int = 1) -> Path:
    """The last sheet is named like a front, so it is found only after all others have been read."""
    cells = np.random.default_rng(0).random((rows, OBJECTIVES + VARIABLES))
    cells[:, :OBJECTIVES] /= np.linalg.norm(cells[:, :OBJECTIVES], axis=1, keepdims=True)
    header = [f"f{at + 1}" for at in range(OBJECTIVES)] + [f"x{at + 1}" for at in range(VARIABLES)]
    with xlsxwriter.Workbook(path) as book:
        for name in [*(f"run {number}" for number in range(1, sheets)), "front"]:
            sheet = book.add_worksheet(name)
            for at, row in enumerate([header, *cells.tolist()]):
                sheet.write_row(at, 0, row)
    return path


def compare(label: str, path: Path, keep: int) -> float:
    """Print a row of the table, and return our seconds."""
    ours = (KNNPRUNE, "prune", path, "-n", str(keep), "-m", "fps", "-q")
    theirs = (sys.executable, "-c", CALAMINE, path)
    seconds, peer = race(partial(run, *ours), partial(run, *theirs))
    memory = f"{peak_megabytes(*ours):.0f} MB"
    print_row([label, duration(seconds), memory, duration(peer), f"{seconds / peer:.2f}"])
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000, help="of the large sheet")
    parser.add_argument("--sheets", type=int, default=100, help="and then ten times as many")
    arguments = parser.parse_args()
    print_header("xlsx", "`prune -m fps`", "its peak", "a process that runs calamine's `to_python`", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "front.xlsx")
        compare(f"{arguments.rows:,} × {OBJECTIVES + VARIABLES}", write_workbook(path, arguments.rows), 100)
        few, many = (
            compare(f"{count:,} small sheets", write_workbook(path, SMALL_SHEET_ROWS, count), 10)
            for count in (arguments.sheets, 10 * arguments.sheets)
        )
    print(f"\nTen times the sheets take {many / few:.1f} times as long; up to 10 is linear.")


if __name__ == "__main__":
    main()
