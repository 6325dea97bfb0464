"""The tables of `prune --stats` and `compare`, and the cells that `stats` shares with them."""

from collections.abc import Collection, Iterator, Sequence

from knnprune.selection.statistics.distances import Statistics
from knnprune.selection.statistics.hypervolume import MAX_OBJECTIVES, Hypervolume

from ..jobs.compare import Comparison
from ..jobs.prune import Pruned
from ..printable import plural
from .layout import Column, Screen, columns_of_figures
from .numbers import duration, figure
from .summary import describe_objectives, who_competed

LABELS = {
    "spacing": "spacing",
    "min_distance": "min distance",
    "max_spread": "max spread",
    "igd": "IGD",
    "igd_plus": "IGD+",
    "coverage": "coverage",
    "additive_epsilon": "additive epsilon",
    "hypervolume": "hypervolume",
    "hypervolume_ratio": "HV ratio",
    "seconds": "time",
}
_HIGHER_IS_BETTER = {"min_distance", "max_spread", "hypervolume", "hypervolume_ratio"}


def show_prune_stats(
    pruned: Pruned, before: Statistics, after: Statistics, seconds: dict[str, float]
) -> None:
    rows = [("rows", f"{len(pruned.candidate_set.competitors):,}", f"{len(pruned.kept):,}")]
    for name, value in after.items():
        rows.append((LABELS[name], figure(before[name]) if name in before else "", figure(value)))
    times = ", ".join(f"{step} {duration(time)}" for step, time in seconds.items())
    screen = Screen.of(stderr=True)
    screen.show("", screen.table(columns_of_figures(("", "before", "after"), rows)), "", times)


def show_comparison(comparison: Comparison) -> None:
    solutions, trials = comparison.solutions, comparison.trials
    columns = {name: [trial.figures[name] for trial in trials] for name in trials[0].figures}
    cells = {name: [figure(value) for value in values] for name, values in columns.items()}
    columns["hypervolume"] = [trial.hypervolume.value for trial in trials]
    cells["hypervolume"] = [volume_cell(trial.hypervolume, digits=4) for trial in trials]
    columns["seconds"] = [trial.seconds for trial in trials]
    cells["seconds"] = [duration(trial.seconds) for trial in trials]

    table = [Column("measure", [trial.options.name for trial in trials])]
    table += [_with_best_marked(name, cells[name], values) for name, values in columns.items()]

    title = f"{len(trials[0].kept):,} of {plural(len(solutions.points), 'row')}"
    reference = ", ".join(f"{value:.6g}" for value in comparison.ref_point)
    remarks = [
        describe_objectives(solutions, comparison.candidate_set.options.maximize),
        *who_competed(comparison.candidate_set),
    ]
    screen = Screen.of()
    screen.show(
        "; ".join([title, *remarks]),
        "",
        screen.table(table),
        "",
        f"* best in its column. Reference point: {reference}",
        *volume_footnotes([(trial.hypervolume, len(solutions.objectives)) for trial in trials]),
    )


def _with_best_marked(name: str, cells: list[str], values: Sequence[float | None]) -> Column:
    """Star the best cell, and any that reads the same."""
    known = [value for value in values if value is not None]
    best = cells[values.index(max(known) if name in _HIGHER_IS_BETTER else min(known))] if known else None
    starred = [f"*{cell}" if cell == best else cell for cell in cells]
    return Column(heading(LABELS[name]), starred, True, ["green" if cell == best else None for cell in cells])


def heading(label: str) -> str:
    """Break a label over two lines, so that its column is no wider than its figures."""
    return label.replace(" ", "\n").replace("hyper", "hyper-\n").replace("dominated", "domi-\nnated")


def which_way_is_better(labels: Collection[str]) -> list[str]:
    """Return a sentence for the figures among `labels` that should be low, and one for the others."""
    shown = {label: name in _HIGHER_IS_BETTER for name, label in LABELS.items() if label in labels}
    ways = {
        way: [label for label in shown if shown[label] == is_higher]
        for way, is_higher in (("Lower", False), ("Higher", True))
    }
    return [f"{way} is better: {', '.join(figures)}." for way, figures in ways.items() if figures]


def volume_cell(volume: Hypervolume, digits: int) -> str:
    return f"~{figure(volume.value, 3)}" if volume.estimated else figure(volume.value, digits)


def volume_footnotes(volumes: Sequence[tuple[Hypervolume, int]]) -> Iterator[str]:
    """Explain the marks on hypervolumes, each given with its number of objectives."""
    if error := max(volume.error for volume, _ in volumes):
        # Rounded up, so that an estimate never reads as exact.
        yield f"~ estimated, to within about {max(error, 0.001):.1%}, as the exact value would be slow."
    if any(objectives > MAX_OBJECTIVES for _, objectives in volumes):
        yield f"There is no hypervolume above {MAX_OBJECTIVES} objectives."
