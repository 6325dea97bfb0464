"""How good are the subsets of each measure, of refinement and of other tools?

python -m benchmarks.quality tools               every tool, on generated fronts
python -m benchmarks.quality tools FILE...       the same on files of blank-separated, minimised objectives
python -m benchmarks.quality refinement          refinement alone, by shape and by number of objectives
python -m benchmarks.quality time                what refinement adds to the time of mnn
"""

import argparse
import re
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import fpsample
import numpy as np
from sklearn.cluster import KMeans

from knnprune import prune
from knnprune.arrays import Floats, Indices
from knnprune.selection.options import COMPARED_MEASURES, SPREAD_MEASURES
from knnprune.selection.statistics.distances import closeness, evenness
from knnprune.selection.statistics.hypervolume import default_reference, hypervolume
from knnprune.selection.statistics.igd_plus import igd_plus

from .fronts import SHAPES, make_front
from .speed import pymoo_mnn
from .timing import duration, print_header, print_row, race

Tool = Callable[[Floats, int], Indices]

OBJECTIVES = (2, 3, 5, 10)
STATISTICS = ("spacing", "min_distance", "coverage", "igd", "igd_plus", "hypervolume")
TIMED_SIZES = ((200, 3, 100), (10_000, 3, 100), (100_000, 3, 100), (10_000, 10, 100), (1_000_000, 3, 100_000))


def fpsample_fps(front: Floats, n: int) -> Indices:
    return fpsample.fps_sampling(front, n, start_idx=0)


def k_means_medoids(front: Floats, n: int) -> Indices:
    """The member of each cluster that is nearest to its centre."""
    model = KMeans(n, random_state=0).fit(front)
    return np.where(model.labels_[:, None] == np.arange(n), model.transform(front), np.inf).argmin(axis=0)


TOOLS: dict[str, Tool] = {
    **{measure: partial(prune, measure=measure) for measure in COMPARED_MEASURES},
    **{f"{measure} --refine": partial(prune, measure=measure, refine=True) for measure in SPREAD_MEASURES},
    "fps --extremes none": partial(prune, measure="fps", extremes="none"),
    "pymoo mnn": pymoo_mnn,
    "fpsample": fpsample_fps,
    "k-means medoids": k_means_medoids,
}


def rate(rows: Floats, front: Floats) -> Floats:
    minimize = [False] * front.shape[1]
    volume = hypervolume(rows, default_reference(front, minimize), minimize).value
    found = evenness(rows, front) | closeness(rows, front) | {"hypervolume": volume}
    found["igd_plus"] = igd_plus(rows, front, minimize)
    return np.array([found[name] for name in STATISTICS])


def ratios_to_mnn(front: Floats, n: int, tools: Iterable[Tool]) -> Floats:
    """A row of STATISTICS for each tool. Not all tools scale their input, so all get it scaled."""
    front = front[np.sort(np.unique(front, axis=0, return_index=True)[1])]
    front = (front - front.min(axis=0)) / np.ptp(front, axis=0)
    return np.array([rate(front[tool(front, n)], front) for tool in tools]) / rate(
        front[prune(front, n)], front
    )


def print_means(title: str, groups: dict[str, list[Floats]]) -> None:
    print_header(title, *STATISTICS)
    for name, ratios in groups.items():
        print_row([name, *(f"{mean:.3f}" for mean in np.exp(np.log(ratios).mean(axis=0)))])


def generate(options: argparse.Namespace) -> dict[tuple[str, int], Floats]:
    return {
        (shape, objectives): make_front(shape, options.rows, objectives, options.seed)
        for shape in SHAPES
        for objectives in options.objectives
    }


def compare_tools(options: argparse.Namespace) -> None:
    fronts = [np.loadtxt(path) for path in options.files] or generate(options).values()
    tools = {name: tool for name, tool in TOOLS.items() if re.search(options.only, name)}
    ratios = np.array([ratios_to_mnn(front, options.n, tools.values()) for front in fronts])
    print_means("tool", dict(zip(tools, ratios.swapaxes(0, 1), strict=True)))


def break_down_refinement(options: argparse.Namespace) -> None:
    groups: dict[str, list[Floats]] = {name: [] for name in SHAPES}
    for (shape, objectives), front in generate(options).items():
        (ratios,) = ratios_to_mnn(front, options.n, [TOOLS["mnn --refine"]])
        for name in (shape, f"{objectives} objectives"):
            groups.setdefault(name, []).append(ratios)
    print_means("fronts", groups)


def time_refinement(options: argparse.Namespace) -> None:
    print_header("concave front", "mnn", "mnn --refine", "ratio")
    for rows, objectives, n in TIMED_SIZES:
        plain = partial(prune, make_front("concave", rows, objectives, options.seed), n)
        before, after = race(plain, partial(plain, refine=True), turns=3)
        print_row(
            [f"{rows:,} × {objectives} → {n:,}", duration(before), duration(after), f"{after / before:.1f}"]
        )


def main() -> None:
    tables = {"tools": compare_tools, "refinement": break_down_refinement, "time": time_refinement}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("table", choices=tables)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("-n", type=int, default=100)
    parser.add_argument("--rows", type=int, default=3000, help="pymoo's time and memory grow with the square")
    parser.add_argument("--objectives", type=int, nargs="+", default=OBJECTIVES)
    parser.add_argument("--only", default="", metavar="REGEX", help="the tools whose name matches")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    tables[options.table](options)


if __name__ == "__main__":
    main()
