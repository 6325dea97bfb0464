"""How good, and how quick, are `hv`, `igd` and `igd+`?

python -m benchmarks.indicators hv               beside Optuna's greedy hypervolume subset selection
python -m benchmarks.indicators igd              beside FasterPAM, with its distance matrix
python -m benchmarks.indicators benchss FILE     beside the best published subsets of 100,000 rows
python -m benchmarks.indicators million          a million rows of three objectives
python -m benchmarks.indicators estimate         how far the estimate of the hypervolume is off

`--only REGEX` picks lines by their names, such as `--only "^sphere, .*, hv"`.

FILE is a CSV with a row for each front: `front` ("simplex" or "sphere", perhaps "inverted"), `objectives`,
`n`, `hypervolume`, `igd` and `igd_plus`. The figures are in Table/PF/100K.pdf of HisaoLabSUSTC/BenchSS.
"""

import argparse
import csv
import re
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import moocore
import numpy as np

from knnprune import prune
from knnprune.arrays import Floats, Indices
from knnprune.selection.statistics.hypervolume import estimate_share, hypervolume

from .fronts import SHAPES, make_front
from .timing import duration, print_header, print_row

COUNTS = (5, 10, 20, 50)
BENCHSS_ROWS = 100_000
BENCHSS_REFERENCE = 1.2
BENCHSS_COLUMNS = {"hv": "hypervolume", "igd": "igd", "igd+": "igd_plus"}
# By objectives, about the most rows whose exact hypervolume takes a second
ESTIMATED_ROWS = {4: 31_000, 5: 4100, 6: 510, 8: 81, 10: 36, 15: 12, 25: 12, 31: 12}


def timed(select: Callable[[], Indices]) -> tuple[Indices, float]:
    start = time.perf_counter()
    return select(), time.perf_counter() - start


def is_wanted(name: str, options: argparse.Namespace) -> bool:
    return re.search(options.only, name) is not None


def varied_fronts(options: argparse.Namespace, per_shape: int) -> Iterator[tuple[str, Floats, int]]:
    """Scaled fronts of 2,000 to 3,000 rows, in which shapes, objectives and counts take turns."""
    for turn, shape in enumerate(shape for shape in SHAPES for _ in range(per_shape)):
        rows, objectives, n = 2000 + 250 * (turn % 5), 3 + turn % 3, COUNTS[turn % len(COUNTS)]
        name = f"{shape}, {rows:,} x {objectives} to {n}"
        if is_wanted(name, options):
            front = make_front(shape, rows, objectives, options.seed)
            yield name, (front - front.min(axis=0)) / np.ptp(front, axis=0), n


def race_peer(
    fronts: Iterator[tuple[str, Floats, int]],
    ours: Callable[[Floats, int], Indices],
    theirs: Callable[[Floats, int], Indices],
    score: Callable[[Floats, Floats], float],
) -> None:
    """Both run on one thread."""
    for select in (ours, theirs):  # The first call loads code.
        select(make_front("linear", 50, 3), 5)
    print_header("front", "ours", "peer", "speed-up", "our figure over the peer's")
    speeds, ratios = [], []
    for name, front, n in fronts:
        (kept, seconds), (rival, rival_seconds) = (timed(partial(tool, front, n)) for tool in (ours, theirs))
        speeds.append(rival_seconds / seconds)
        ratios.append(score(front[kept], front) / score(front[rival], front))
        print_row(
            [name, duration(seconds), duration(rival_seconds), f"{speeds[-1]:.1f}", f"{ratios[-1]:.4f}"]
        )
    for name, summary in (("geometric mean", statistics.geometric_mean), ("lowest", min), ("highest", max)):
        print_row([name, "", "", f"{summary(speeds):.1f}", f"{summary(ratios):.4f}"])


def beside_optuna(options: argparse.Namespace) -> None:
    from optuna._hypervolume.hssp import _solve_hssp

    race_peer(
        varied_fronts(options, per_shape=2),
        partial(prune, measure="hv", threads=1),
        lambda front, n: _solve_hssp(front, np.arange(len(front)), n, np.full(front.shape[1], 1.1)),
        lambda rows, _front: moocore.hypervolume(rows, 1.1),
    )


def beside_fasterpam(options: argparse.Namespace) -> None:
    import kmedoids
    from scipy.spatial.distance import cdist

    race_peer(
        varied_fronts(options, per_shape=4),
        partial(prune, measure="igd", threads=1),
        lambda front, n: (
            kmedoids.fasterpam(cdist(front, front), n, random_state=options.seed, n_cpu=1).medoids
        ),
        moocore.igd,
    )


def benchss_front(name: str, objectives: int, options: argparse.Namespace) -> Floats:
    front = make_front("linear" if "simplex" in name else "concave", BENCHSS_ROWS, objectives, options.seed)
    if options.corners:
        front[:objectives] = np.eye(objectives)
    return 1 - front if "inverted" in name else front


def beside_benchss(options: argparse.Namespace) -> None:
    """The indicators are on unscaled values, as BenchSS has them."""
    print_header("front, objectives, measure", "ours", "published", "ours over published", "time")
    for line in csv.DictReader(options.file.read_text(encoding="utf-8").splitlines()):
        objectives = int(line["objectives"])
        reference = np.full(objectives, BENCHSS_REFERENCE)
        for measure, column in BENCHSS_COLUMNS.items():
            if not is_wanted(name := f"{line['front']}, {objectives}, {measure}", options):
                continue
            front = benchss_front(line["front"], objectives, options)
            ref_point = reference if measure == "hv" else None
            kept, seconds = timed(partial(prune, front, int(line["n"]), measure, ref_point=ref_point))
            if measure == "hv":
                value, error = hypervolume(front[kept], reference, [False] * objectives)
            else:
                value, error = getattr(moocore, column)(front[kept], front), 0
            ratio = f"{value / float(line[column]):.4f}"
            print_row([name, "~" * (error > 0) + f"{value:.4g}", line[column], ratio, duration(seconds)])


def time_a_million(options: argparse.Namespace) -> None:
    front = make_front("concave", 1_000_000, 3, options.seed)
    print_header("concave front, 1,000,000 × 3", "time")
    for n in (10, 100, 10_000):
        for measure in BENCHSS_COLUMNS:
            if is_wanted(name := f"{measure} to {n:,}", options):
                print_row([name, duration(timed(partial(prune, front, n, measure))[1])])


def check_the_estimate(options: argparse.Namespace) -> None:
    print_header("rows x objectives", "median error over the shapes", "largest error", "largest stated error")
    for objectives, rows in ESTIMATED_ROWS.items():
        if is_wanted(name := f"{rows:,} x {objectives}", options):
            errors, stated = [], []
            for shape in SHAPES:
                front = make_front(shape, rows, objectives, options.seed)
                corners = 1 - (front - front.min(axis=0)) / np.ptp(front, axis=0) / 1.1
                share, error = estimate_share(corners)
                stated.append(error)
                errors.append(abs(share / moocore.hypervolume(-corners, 0) - 1))
            print_row([name, f"{statistics.median(errors):.2%}", f"{max(errors):.2%}", f"{max(stated):.1%}"])


def main() -> None:
    tables = {
        "hv": beside_optuna,
        "igd": beside_fasterpam,
        "benchss": beside_benchss,
        "million": time_a_million,
        "estimate": check_the_estimate,
    }
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("table", choices=tables)
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("--only", default="", metavar="REGEX")
    parser.add_argument("--corners", action="store_true", help="add its corners to each BenchSS front")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.table == "benchss" and not options.file:
        parser.error("benchss needs the CSV of the published figures")
    tables[options.table](options)


if __name__ == "__main__":
    main()
