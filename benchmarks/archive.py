"""`knnprune.Archive`: one row beside NumPy, a long log beside one `prune`, and what a capacity costs.

`python -m benchmarks.archive [row] [log] [capacity]` takes about a minute.
"""

import sys
import time
from collections.abc import Callable
from functools import partial

import moocore
import numpy as np

from knnprune import Archive, prune

from .dominance import cube, search, shell
from .fronts import Front, concave
from .timing import duration, print_header, print_row, race

HELD_ROWS, NEW_ROWS, TURNS = 10_000, 500, 3
LOG_ROWS, BATCH_ROWS = 1_000_000, 1000
CAPACITY, GENERATIONS, SEEDS = 100, 1000, 3


def seconds_per_row(call: Callable[[Front], object], rows: Front) -> float:
    """`race` would repeat the rows, and a row enters only once."""
    start = time.perf_counter()
    for row in rows:
        call(row)
    return (time.perf_counter() - start) / len(rows)


def compare_with_all(held: Front, row: Front) -> object:
    return (held <= row).all(axis=1), (held >= row).all(axis=1)


def one_row() -> None:
    print_header(f"one row into {HELD_ROWS:,}", "`add`", "NumPy's two comparisons", "speed-up")
    for objectives in (2, 3, 5, 10):
        for outcome, distance in (("enters", 1), ("is dominated", 3)):
            sphere = partial(concave, np.random.default_rng(0), objectives=objectives)
            held, archive, turns = sphere(HELD_ROWS), Archive(), []
            archive.add(held)
            for _ in range(TURNS):
                rows = distance * sphere(NEW_ROWS)
                turns.append(
                    [seconds_per_row(call, rows) for call in (archive.add, partial(compare_with_all, held))]
                )
            ours, theirs = np.median(turns, axis=0) * 1e6
            name = f"{objectives} objectives; the row {outcome}"
            print_row([name, f"{ours:.0f} µs", f"{theirs:.0f} µs", f"{theirs / ours:.1f}×"])


def archived(log: Front, batch_rows: int, capacity: int | None = None) -> Front:
    archive = Archive(capacity=capacity)
    for start in range(0, len(log), batch_rows):
        archive.add(log[start : start + batch_rows])
    return archive.points


def long_log() -> None:
    print_header(f"{LOG_ROWS:,} rows, {BATCH_ROWS:,} at a time", "`add`", "one `prune`", "ratio")
    for shape, objectives in ((cube, 3), (cube, 5), (search, 2), (search, 3), (shell, 5), (concave, 3)):
        log = shape(np.random.default_rng(0), LOG_ROWS, objectives)
        whole = partial(prune, log, CAPACITY, dominated="drop")
        prune(log[: LOG_ROWS // 10], CAPACITY, dominated="drop")  # It imports what it needs.
        ours, once = race(partial(archived, log, BATCH_ROWS), whole, turns=1)
        print_row(
            [f"{shape.__name__}, {objectives} objectives", *map(duration, (ours, once)), f"{ours / once:.1f}"]
        )


def naive_loop(log: Front) -> Front:
    held = log[:0]
    for batch in np.split(log, GENERATIONS):
        held = np.concatenate([held, batch])
        held = held[prune(held, CAPACITY, dominated="drop")]
    return held


def capacity() -> None:
    """Each cell has the rows that the log dominates, and then the IGD+ to the log's front."""
    methods: dict[str, Callable[[Front], Front]] = {
        "`prune` after each batch": naive_loop,
        "`Archive`": lambda log: archived(log, len(log) // GENERATIONS, CAPACITY),
        "one `prune` of the log": lambda log: log[prune(log, CAPACITY, dominated="drop")],
    }
    print_header(f"capacity {CAPACITY}: dominated rows; IGD+", *methods)
    logs = [(search, 100_000, 2), (search, 100_000, 3), (search, 100_000, 5), (search, 1_000_000, 3)]
    for shape, rows, objectives in logs:
        scores = np.zeros((SEEDS, len(methods), 2))
        for seed in range(SEEDS):
            log = shape(np.random.default_rng(seed), rows, objectives)
            front = log[prune(log, None, dominated="drop")]
            for at, method in enumerate(methods.values()):
                held = method(log)
                dominated = sum(not (front == row).all(axis=1).any() for row in held)
                scores[seed, at] = dominated, moocore.igd_plus(held, ref=front)
        cells = [f"{dominated:.0f}; {distance:.4f}" for dominated, distance in scores.mean(axis=0)]
        print_row([f"{shape.__name__}, {rows:,} × {objectives}", *cells])


def main() -> None:
    parts = {"row": one_row, "log": long_log, "capacity": capacity}
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
