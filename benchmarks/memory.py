"""Measures wide logs, where memory should follow the objectives: `python -m benchmarks.memory`.

`--streams MB` compares pipes and compressed files with the plain file. It needs `cat`, `gzip` and `zstd`.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from benchmarks.timing import KNNPRUNE, duration, peak_megabytes, print_header, print_row, race, run

OBJECTIVES = ["f1", "f2", "f3"]
SCHEMA = pa.schema(dict.fromkeys([*(f"x{at + 1}" for at in range(30)), *OBJECTIVES], pa.float64()))
PARQUET_ROWS, CSV_ROWS, BATCH_ROWS = 3_000_000, 1_500_000, 100_000
WIDE_BATCH_ROWS = 10_000
# pyarrow's usual way loads its dataset module and, if installed, pandas. The other is as lean as a read gets.
PEERS = {
    "`read_table`": f"pq.read_table(sys.argv[1], columns={OBJECTIVES})",
    "`ParquetFile.read`": f"pq.ParquetFile(sys.argv[1]).read({OBJECTIVES})",
}


def log(rows: int) -> Iterator[pa.RecordBatch]:
    """Evaluations of a problem like DTLZ2: each lies beyond a sphere, by what its variables miss."""
    random = np.random.default_rng(0)
    for start in range(0, rows, BATCH_ROWS):
        variables = random.random((30, min(BATCH_ROWS, rows - start)))
        directions = variables[:3] / np.linalg.norm(variables[:3], axis=0)
        objectives = directions * (1 + ((variables[3:] - 0.5) ** 2).sum(axis=0))
        yield pa.record_batch([*variables, *objectives], schema=SCHEMA)


def write_parquet(path: Path, rows: int, group_rows: int = 250_000) -> None:
    pq.write_table(pa.Table.from_batches(log(rows)), path, row_group_size=group_rows)


def write_folder(path: Path, rows: int) -> None:
    path.mkdir()
    for at, batch in enumerate(log(rows)):
        pq.write_table(pa.table(batch), path / f"part-{at:03}.parquet")


def write_npy(path: Path, rows: int) -> None:
    record = np.dtype([(name, np.float64) for name in SCHEMA.names])
    np.save(path, np.concatenate([np.column_stack(batch.columns) for batch in log(rows)]).view(record)[:, 0])


def write_csv(path: Path, rows: int) -> None:
    with pyarrow.csv.CSVWriter(path, SCHEMA) as writer:
        for batch in log(rows):
            writer.write(batch)


# The title, the extension, the rows, the writer, and the megabytes to stay under at full scale.
LINES: dict[str, tuple[str, str, int, Callable[[Path, int], None], int]] = {
    "parquet": ("Parquet", ".parquet", PARQUET_ROWS, write_parquet, 700),
    "group": (
        "Parquet, one row group",
        ".parquet",
        PARQUET_ROWS,
        partial(write_parquet, group_rows=2**26),
        700,
    ),
    "folder": ("a folder of Parquet parts", "", PARQUET_ROWS, write_folder, 700),
    "npy": ("NPY", ".npy", PARQUET_ROWS, write_npy, 700),
    "csv": ("CSV", ".csv", CSV_ROWS, write_csv, 450),
}


def measure_memory(line: str, path: Path, rows: int) -> list[str]:
    size = sum(file.stat().st_size for file in (path.iterdir() if path.is_dir() else [path]))
    command = [KNNPRUNE, "prune", path, "-n", "100", "--dominated", "drop", "--quiet"]
    peaks: list[float] = []
    (seconds,) = race(lambda: peaks.append(peak_megabytes(*command)), turns=1)
    title, *_, target = LINES[line]
    return [
        title,
        f"{rows:,}",
        f"{size / 1e6:.0f} MB",
        duration(seconds),
        f"{max(peaks):.0f} MB",
        f"{target} MB",
    ]


def measure_speed(line: str, path: Path, turns: int) -> list[str]:
    """All as commands, so all pay for starting Python and loading pyarrow."""
    prune = partial(run, KNNPRUNE, "prune", path, "-n", "100", "--indices", "-m", "fps", "--quiet")
    scripts = [f"import sys, pyarrow.parquet as pq; {read}" for read in PEERS.values()]
    ours, *peers = race(
        prune, *(partial(run, sys.executable, "-c", each, path) for each in scripts), turns=turns
    )
    cells = [cell for theirs in peers for cell in (duration(theirs), f"{ours / theirs:.2f}")]
    return [LINES[line][0], duration(ours), *cells]


def write_wide_log(path: Path, size: float) -> None:
    """Write 47 variables and 3 objectives as CSV or JSON Lines, until the file has `size` bytes."""
    random = np.random.default_rng(0)
    names = [*(f"x{at + 1}" for at in range(47)), *OBJECTIVES]
    if path.suffix == ".csv":
        top, start, end = ",".join(names) + "\n", ",".join(["%r"] * 47), ",%r,%r,%r\n"
    else:
        keys = [f"{json.dumps(name)}: %r" for name in names]
        top, start, end = "", "{" + ", ".join(keys[:47]), f", {', '.join(keys[47:])}}}\n"
    # Spelling numbers is slow, so the variables come again, but further apart than a compressor looks.
    starts = [start % tuple(row) for row in random.random((WIDE_BATCH_ROWS, 47)).tolist()]
    with path.open("wb") as file:
        file.write(top.encode())
        while file.tell() < size:
            rows = random.random((WIDE_BATCH_ROWS, 3)).tolist()
            file.write(
                "".join(each + end % tuple(row) for each, row in zip(starts, rows, strict=True)).encode()
            )


def measure_streams(path: Path, turns: int) -> Iterator[list[str]]:
    """Race the plain file, each other way to give it, and the tool that merely unpacks or copies it."""
    subprocess.run(["gzip", "-1", "--keep", path], check=True)
    subprocess.run(["zstd", "-1", "--quiet", path], check=True)
    prune = '"$0" prune -n 100 --dominated drop --quiet'
    ways = {
        "the plain file": (f'{prune} "$1"', ":"),
        "a pipe": (f'cat "$1" | {prune}', 'cat "$1" | cat'),
        "gzip": (f'{prune} "$1.gz"', 'gzip -dc "$1.gz"'),
        "zstd": (f'{prune} "$1.zst"', 'zstd -dc "$1.zst"'),
    }
    peaks: dict[str, float] = {}

    def measure(script: str) -> None:
        peaks[script] = max(peaks.get(script, 0), peak_megabytes("sh", "-c", script, KNNPRUNE, path))

    scripts = [script for pair in ways.values() for script in pair]
    seconds = dict(
        zip(scripts, race(*(partial(measure, each) for each in scripts), turns=turns), strict=True)
    )
    plain, nothing = ways["the plain file"]
    for title, (ours, tool) in ways.items():
        unpacking = seconds[tool] - seconds[nothing]
        yield [
            f"{path.stat().st_size / 1e6:,.0f} MB of {path.suffix[1:].upper()}",
            title,
            f"{peaks[ours]:.0f} MB",
            f"{peaks[ours] / peaks[plain]:.2f}",
            duration(seconds[ours]),
            duration(unpacking),
            f"{seconds[ours] / (seconds[plain] + unpacking):.2f}",
        ]


def compare_streams(megabytes: float, turns: int) -> None:
    memory, time = (
        ("peak memory", "to plain (target 1.2)"),
        ("time", "the tool alone", "to plain + tool (target 1)"),
    )
    print_header("47 variables, 3 objectives", "given as", *memory, *time)
    for name in ("log.csv", "log.jsonl"):
        with tempfile.TemporaryDirectory() as folder:
            write_wide_log(path := Path(folder, name), megabytes * 1e6)
            for row in measure_streams(path, turns):
                print_row(row)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=LINES, default=list(LINES), help="the lines to run")
    parser.add_argument("--scale", type=float, default=1, help="the share of the rows to generate")
    parser.add_argument("--turns", type=int, default=3, help="of each race")
    parser.add_argument("--streams", type=float, metavar="MB", help="run only the streams, at this size")
    arguments = parser.parse_args()
    if arguments.streams:
        compare_streams(arguments.streams, arguments.turns)
        return
    print_header("30 variables, 3 objectives", "rows", "size", "`--dominated drop`", "peak memory", "target")
    races = []
    for line in arguments.only:
        _, extension, full_rows, write, _ = LINES[line]
        with tempfile.TemporaryDirectory() as folder:
            path, rows = Path(folder, f"log{extension}"), round(full_rows * arguments.scale)
            write(path, rows)
            print_row(measure_memory(line, path, rows))
            if extension == ".parquet":
                races.append(measure_speed(line, path, arguments.turns))
    if races:
        peers = [title for peer in PEERS for title in (f"{peer} of the objectives", "ratio (target 2.5)")]
        print_header("file", "`--indices -m fps`", *peers)
        for row in races:
            print_row(row)


if __name__ == "__main__":
    main()
