"""Times large and awkward JSON inputs, beside pyarrow: `python -m benchmarks.json_reading`."""

import argparse
import json
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.timing import KNNPRUNE, duration, peak_megabytes, print_header, print_row, race, run

READ_JSON = "import sys, pyarrow.json; pyarrow.json.read_json(sys.argv[1])"
INTERRUPTIONS = 8


def front(rows: int, width: int) -> list[list[float]]:
    points = np.random.default_rng(0).random((rows, width))
    return (points / np.linalg.norm(points, axis=1, keepdims=True)).tolist()  # type: ignore[no-any-return]


def sweep(rows: int) -> list[dict[str, object]]:
    """Records of ten keys: a number, a name, five variables and three objectives."""
    variables = np.random.default_rng(1).random((rows, 5)).round(4).tolist()
    return [
        {"id": at, "algo": "nsga2", **numbered("x", x), **numbered("f", f)}
        for at, (x, f) in enumerate(zip(variables, front(rows, 3), strict=True))
    ]


def numbered(prefix: str, values: list[float]) -> dict[str, float]:
    return {f"{prefix}{at}": value for at, value in enumerate(values, 1)}


def as_lines(records: list[dict[str, object]]) -> str:
    return "".join(json.dumps(record, separators=(",", ":")) + "\n" for record in records)


def scenarios(keys: int) -> str:
    points = front(100, 2)
    return json.dumps({"scenarios": {f"s{key}": points for key in range(keys)}})


def extra_keys(rows: int) -> str:
    return as_lines([{**numbered("f", f), f"key{at}": 1} for at, f in enumerate(front(rows, 2))])


def prune(path: Path, *flags: str) -> list[str | Path]:
    return [KNNPRUNE, "prune", path, "-q", *flags]


def beside_arrow(path: Path, rows: int) -> None:
    path.write_text(as_lines(sweep(rows)))
    commands = prune(path, "-n", "100", "-m", "fps"), [sys.executable, "-c", READ_JSON, path]
    ours, theirs = race(*(partial(run, *command) for command in commands))
    title = f"JSON Lines, {rows:,} × 10, {path.stat().st_size / 1e6:.0f} MB"
    print_header(title, "`prune -n 100 -m fps`", "`pyarrow.json.read_json`", "ratio")
    print_row(["time", duration(ours), duration(theirs), f"{ours / theirs:.2f}"])
    ours, theirs = (peak_megabytes(*command) for command in commands)
    print_row(["peak memory", f"{ours:.0f} MB", f"{theirs:.0f} MB", f"{ours / theirs:.2f}"])


def growth(path: Path) -> None:
    print_header("ten times the input", "time", "growth", "peak memory", "growth")
    cases: list[tuple[str, Callable[[int], str], int, list[str]]] = [
        (
            "`--table 'scenarios.*'`, 100 → 1,000 keys",
            scenarios,
            100,
            ["--table", "scenarios.*", "--per-set"],
        ),
        ("another extra key in each record, 1,000 → 10,000 rows", extra_keys, 1000, ["-c", "f1,f2"]),
    ]
    for title, make, size, flags in cases:
        seconds, peaks = [], []
        for count in (size, 10 * size):
            path.write_text(make(count))
            command = prune(path, "-n", "10", *flags)
            seconds += race(partial(run, *command), turns=3)
            peaks.append(peak_megabytes(*command))
        times, memories = " → ".join(map(duration, seconds)), f"{peaks[0]:.0f} → {peaks[1]:.0f} MB"
        print_row([title, times, f"{seconds[1] / seconds[0]:.1f}", memories, f"{peaks[1] / peaks[0]:.1f}"])


def longest_wait(command: list[str | Path]) -> float:
    """Press Ctrl-C at moments all over a run, and return the longest time until the process had ended."""
    (whole,) = race(partial(run, *command), turns=1)
    waits = []
    for moment in range(1, INTERRUPTIONS + 1):
        # A background job would pass on that it ignores the signal.
        listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, preexec_fn=listen) as process:
            time.sleep(whole * moment / (INTERRUPTIONS + 1))
            process.send_signal(signal.SIGINT)
            start = time.perf_counter()
        waits.append(time.perf_counter() - start)
    return max(waits)


def interruptions(path: Path, rows: int) -> None:
    print_header(f"{rows:,} × 10", "longest wait after Ctrl-C")
    records = sweep(rows)
    table: list[list[object]] = [list(records[0]), *(list(record.values()) for record in records)]
    forms = {
        "CSV": "".join(",".join(map(str, row)) + "\n" for row in table),
        "JSON Lines": as_lines(records),
        "JSON, records": json.dumps(records),
        "JSON, lists": json.dumps(table),
    }
    for form, text in forms.items():
        path.write_text(text)
        print_row([form, duration(longest_wait(prune(path, "-n", "100", "-m", "fps")))])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=500_000)
    rows = parser.parse_args().rows
    with tempfile.TemporaryDirectory() as folder:
        beside_arrow(Path(folder, "sweep.jsonl"), rows)
        growth(Path(folder, "input"))
        interruptions(Path(folder, "input"), rows)


if __name__ == "__main__":
    main()
