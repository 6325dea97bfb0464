"""Two builds of knnprune side by side, on the jobs of `benchmarks.speed` and on the other vectorised loops.

`python -m benchmarks.builds PYTHON [--only PATTERN]` compares this Python's build with that of another
Python, and takes a few minutes.
"""

import argparse
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from knnprune import prune
from knnprune.kernel import toolchain
from knnprune_cli.cli.entry import run

from .speed import job, saved, sphere
from .timing import duration, print_header, print_row, race

Call = Callable[[], object]
# The clone comes last on the path, so that an installed wheel is preferred to it.
SERVE = "import sys; sys.path.append(sys.argv[1]); from benchmarks.builds import serve; serve()"

SELECTIONS: list[tuple[int, int, int, dict[str, Any]]] = [
    *((*size, {}) for size in [(20, 3, 5), (200, 2, 100), (600, 3, 300), (10_000, 3, 100)]),
    *((*size, 100, {}) for size in [(100_000, 2), (100_000, 3), (100_000, 5), (1_000_000, 3)]),
    *((*size, 100, {}) for size in [(10_000, 10), (40_000, 10), (40_000, 15), (30_000, 30)]),
    *((*size, 100, {"search": "enns"}) for size in [(200, 2), (600, 3), (100_000, 2), (100_000, 3)]),
    (10_000, 10, 100, {"search": "enns"}),
    *((1_000_000, 3, n, {"measure": "fps"}) for n in (100, 100_000)),
    (10_000, 3, 100, {"refine": True}),
    *((10_000, m, 100, {"measure": name}) for name in ("hv", "igd", "igd+") for m in (3, 8)),
]
# Rows, objectives, rows in each group, and the arguments.
COMMANDS = [
    (1000, 3, None, "prune -n 100 -q"),
    (1_000_000, 3, None, "prune -n 100 -q"),
    (500_000, 3, 20, "prune -n 5 -q -c f1,f2,f3 --group-by group"),
    (500_000, 3, 200, "prune -n 50 -q -c f1,f2,f3 --group-by group"),
    (100_000, 10, None, "stats"),
]


@contextmanager
def selection(rows: int, objectives: int, n: int, options: dict[str, Any]) -> Iterator[Call]:
    yield partial(prune, sphere(rows, objectives), n, **options)


@contextmanager
def command(rows: int, objectives: int, group_size: int | None, arguments: str) -> Iterator[Call]:
    labels = {"group": np.arange(rows) // group_size} if group_size else {}
    with saved(sphere(rows, objectives), **labels) as path:
        yield partial(run, [*arguments.split(), str(path)])


def jobs() -> dict[str, Callable[[], AbstractContextManager[Call]]]:
    found = {}
    for *size, options in SELECTIONS:
        label = ", ".join([job(*size), *(f"{name}={value}" for name, value in options.items())])
        found[label] = partial(selection, *size, options)
    for rows, objectives, group_size, arguments in COMMANDS:
        label = f"{rows:,} × {objectives}, `knnprune {arguments}`"
        found[label] = partial(command, rows, objectives, group_size, arguments)
    return found


def serve() -> None:
    """Read a job's number, and then time the job once for each empty line. Answer on stderr."""
    print(toolchain.COMPILER, file=sys.stderr, flush=True)
    line = sys.stdin.readline()
    while line:
        with list(jobs().values())[int(line)]() as call:
            print("0", file=sys.stderr, flush=True)
            while (line := sys.stdin.readline()) == "\n":
                print(race(call, turns=1)[0], file=sys.stderr, flush=True)


def start(python: str) -> subprocess.Popen[str]:
    arguments = [python, "-P", "-c", SERVE, str(Path(__file__).parents[1])]
    pipe = subprocess.PIPE
    return subprocess.Popen(arguments, stdin=pipe, stdout=subprocess.DEVNULL, stderr=pipe, encoding="utf-8")


def ask(server: subprocess.Popen[str], line: object = "") -> float:
    print(line, file=server.stdin, flush=True)
    return float(server.stderr.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="a Python in which the other build is installed")
    parser.add_argument("--only", default="", metavar="PATTERN", help="only the jobs that match")
    arguments = parser.parse_args()
    with start(sys.executable) as ours, start(arguments.python) as other:
        servers = ours, other
        print_header("best time", *(server.stderr.readline().strip() for server in servers), "ratio")
        for number, label in enumerate(jobs()):
            if not re.search(arguments.only, label):
                continue
            for server in servers:
                ask(server, number)
            first = [ask(server) for server in servers]
            turns = 2 if max(first) > 0.5 else 8
            best = np.min([first, *([ask(server) for server in servers] for _ in range(turns))], axis=0)
            print_row([label, *map(duration, best), f"{best[1] / best[0]:.2f}"])


if __name__ == "__main__":
    main()
