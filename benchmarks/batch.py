"""`knnprune batch` beside a shell loop over `knnprune prune`: `python -m benchmarks.batch`."""

import argparse
import shutil
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from .fronts import make_front
from .timing import KNNPRUNE, duration, peak_megabytes, print_header, print_row, race, run

ROWS, OBJECTIVES, KEPT = 2000, 3, "100"
SHELL_LOOP = 'for file in "$1"/*.csv; do "$0" prune "$file" -n "$3" -q -o "$2/${file##*/}" || exit; done'


def write_archives(folder: Path, files: int, rows: int) -> Path:
    folder.mkdir()
    for seed in range(files):
        points = make_front("concave", rows, OBJECTIVES, seed)
        np.savetxt(folder / f"{seed}.csv", points, fmt="%.17g", delimiter=",", header="f1,f2,f3", comments="")
    return folder


def batch(folder: Path, out_dir: Path, jobs: int) -> list[str | Path]:
    return [KNNPRUNE, "batch", folder, "-n", KEPT, "-q", "--out-dir", out_dir, "-j", str(jobs)]


def show_speed(scratch: Path, files: int, looped: int, turns: int) -> None:
    archives = write_archives(scratch / "archives", files, ROWS)
    few = write_archives(scratch / "few", looped, ROWS)
    outputs = [scratch / name for name in ("loop", "one", "two")]
    outputs[0].mkdir()
    loop, one, two = race(
        partial(run, "sh", "-c", SHELL_LOOP, KNNPRUNE, few, outputs[0], KEPT),
        partial(run, *batch(archives, outputs[1], jobs=1)),
        partial(run, *batch(archives, outputs[2], jobs=2)),
        turns=turns,
    )
    for path in few.iterdir():
        if len({(folder / path.name).read_bytes() for folder in outputs}) != 1:
            raise SystemExit(f"the outputs for {path.name} differ")

    loop *= files / looped
    print_header(
        f"{files:,} files of {ROWS:,} × {OBJECTIVES}", "time", "speed-up over the loop", "over one job"
    )
    print_row([f"shell loop, scaled from {looped} files", duration(loop), "", ""])
    print_row(["`batch -j 1`", duration(one), f"{loop / one:.0f}×", ""])
    print_row(["`batch -j 2`", duration(two), f"{loop / two:.0f}×", f"{one / two:.2f}×"])


def show_memory(scratch: Path, files: int) -> None:
    print_header("files of 200 rows", "largest process", "parent alone (`--dry-run`)")
    for count in (files, 10 * files):
        archives = write_archives(scratch / "small", count, rows=200)
        command = batch(archives, scratch / f"out{count}", jobs=2)
        peaks = (peak_megabytes(*command), peak_megabytes(*command, "--dry-run"))
        print_row([f"{count:,}", *(f"{peak:.0f} MB" for peak in peaks)])
        shutil.rmtree(archives)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["speed", "memory"], help="default: both")
    parser.add_argument("--files", type=int, default=1000)
    parser.add_argument("--looped", type=int, default=10, help="files that the shell loop really prunes")
    parser.add_argument("--turns", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.part != "memory":
            show_speed(Path(scratch), options.files, min(options.looped, options.files), options.turns)
        if options.part != "speed":
            show_memory(Path(scratch), options.files)


if __name__ == "__main__":
    main()
