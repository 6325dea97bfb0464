"""Times reading, detection included, beside a bare parser: `python -m benchmarks.reading`."""

import argparse
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow.csv

from benchmarks.timing import duration, print_header, print_row, race
from knnprune_cli.formats.writing import encode_rows
from knnprune_cli.jobs.reading import read_solutions
from knnprune_cli.tables.options import ReadOptions

DISTINCT_ROWS = 10_000
SET_ROWS = 100
ARROW, LOADTXT = "`pyarrow.csv.read_csv`", "`numpy.loadtxt`"
PEERS: dict[str, Callable[[Path], object]] = {ARROW: pyarrow.csv.read_csv, LOADTXT: np.loadtxt}

# The header, one row, what follows each set of rows, and the peer.
FORMS = {
    "clean CSV": ("f1,f2,f3\n", "{},{},{}\n", "", ARROW),
    "CSV with CRLF and a quoted label": ("name,f1,f2,f3\r\n", '"a, b",{},{},{}\r\n', "", ARROW),
    "single blanks": ("", "{} {} {}\n", "", LOADTXT),
    "aligned blanks in sets of 100": ("", "{:16.8f}{:16.8f}{:16.8f}\n", "#\n", LOADTXT),
}


def write_form(path: Path, form: str, rows: int) -> Path:
    header, row, separator, _ = FORMS[form]
    points = np.random.default_rng(0).random((min(rows, DISTINCT_ROWS), 3)).tolist()
    lines = [row.format(*point) for point in points]
    body = "".join("".join(lines[at : at + SET_ROWS]) + separator for at in range(0, len(lines), SET_ROWS))
    path.write_bytes((header + body * (rows // len(lines))).encode())
    return path


def read(path: Path) -> object:
    return read_solutions([path], ReadOptions())


def beside_peers(path: Path, rows: int) -> None:
    print_header(f"{rows:,} rows of 3", "knnprune", "peer", "its time", "ratio")
    for form, (*_, peer) in FORMS.items():
        write_form(path, form, rows)
        ours, theirs = race(partial(read, path), partial(PEERS[peer], path))
        print_row([form, duration(ours), peer, duration(theirs), f"{ours / theirs:.2f}"])


def growth(path: Path, rows: int) -> None:
    print_header("rows of clean CSV", "read", "read and encode 100 rows, one thread", "peak outside Arrow")

    def cut() -> bytes:
        solutions = read_solutions([path], ReadOptions(threads=False))
        return encode_rows(
            solutions.inputs, np.arange(0, len(solutions.points), len(solutions.points) // 100), None
        )

    for size in (2_000, rows // 10, rows):
        write_form(path, "clean CSV", size)
        seconds = race(partial(read, path), cut)
        tracemalloc.start()
        read(path)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print_row([f"{size:,}", *map(duration, seconds), f"{peak / 1e6:.3g} MB"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000, help="a multiple of 100,000")
    rows = parser.parse_args().rows
    with tempfile.TemporaryDirectory() as folder:
        beside_peers(Path(folder, "front.txt"), rows)
        growth(Path(folder, "front.txt"), rows)


if __name__ == "__main__":
    main()
