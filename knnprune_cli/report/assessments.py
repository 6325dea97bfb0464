"""The tables of `stats`: a page for one file, and a line each for several files or groups."""

from collections.abc import Sequence

import numpy as np

from ..flag_names import Flag
from ..jobs.stats.assessment import Assessment
from ..jobs.stats.groups import GroupName
from ..printable import printable
from .layout import Column, Screen, columns_of_figures
from .numbers import figure
from .tables import LABELS, heading, volume_cell, volume_footnotes, which_way_is_better

_FIRST_TO_GO = ("max spread", "copies", "additive epsilon", "min distance", "coverage", "dominated")


def show_assessments(assessments: Sequence[Assessment], cumulative: bool) -> None:
    first, screen = assessments[0], Screen.of()
    if len(assessments) == 1 and first.group == GroupName():
        page = screen.table(columns_of_figures(("statistic", "value"), _cells(first).items()))
        screen.show([screen.emphasized(first.file)], "", page, "", *which_way_is_better(_cells(first)))
    else:
        _show_lines(assessments, cumulative, screen)
    alike: dict[object, list[Assessment]] = {}
    for each in assessments:
        if each.rows:
            alike.setdefault((each.objectives, each.maximize), []).append(each)
    for members in alike.values():
        files = ", ".join(dict.fromkeys(each.file for each in members))
        screen.show(
            "", [screen.emphasized(files)] if len(alike) > 1 else [], screen.table(_objectives(members))
        )
    volumes = [
        (volume, len(each.objectives))
        for each in assessments
        for volume in (each.hypervolume, each.hypervolume_ratio)
        if volume is not None
    ]
    for footnote in volume_footnotes(volumes):
        screen.show("", footnote)


def _cells(each: Assessment) -> dict[str, str]:
    """Return the figures under their labels."""
    ratio = each.hypervolume_ratio
    return {
        "rows": f"{each.rows:,}",
        "objectives": f"{len(each.objectives):,}",
        "copies": f"{each.copies:,}",
        "dominated": f"{each.dominated:,}",
        **{LABELS[name]: figure(value) for name, value in each.figures.items()},
        LABELS["hypervolume"]: volume_cell(each.hypervolume, digits=6),
        **({} if ratio is None else {LABELS["hypervolume_ratio"]: volume_cell(ratio, digits=4)}),
    }


def _show_lines(assessments: Sequence[Assessment], cumulative: bool, screen: Screen) -> None:
    is_grouped = any(each.group != GroupName() for each in assessments)
    names_files = not is_grouped or len({each.file for each in assessments}) > 1
    names = _by_column(
        [({"file": each.file} if names_files else {}) | _group_labels(each.group) for each in assessments]
    )
    figures = _by_column([_cells(each) for each in assessments])
    del figures["objectives"]  # They are listed below.
    if not any(each.copies for each in assessments):
        del figures["copies"]
    if cumulative:
        del figures["dominated"]
    labels = [Column(name, cells) for name, cells in names.items()]
    columns = {
        label: Column(heading(label), cells, is_right_aligned=True) for label, cells in figures.items()
    }
    # A figure that is folded over two lines cannot be read, so a narrow terminal gets fewer.
    left_out = []
    for label in _FIRST_TO_GO:
        if (
            label in columns
            and sum(1 + each.width for each in (*labels, *columns.values())) - 1 > screen.width
        ):
            del columns[label]
            left_out.append(label)

    screen.show(screen.table([*labels, *columns.values()]))
    screen.show("", *which_way_is_better(columns))
    if cumulative:
        screen.show(
            "", "Each line scores the distinct, non-dominated rows of its group and of all earlier ones."
        )
    if left_out:
        screen.show("", f"No room for {', '.join(left_out)}; {Flag.JSON} has every figure.")


def _by_column(lines: Sequence[dict[str, str]]) -> dict[str, list[str]]:
    labels = dict.fromkeys(label for line in lines for label in line)
    return {label: [line.get(label, "") for line in lines] for label in labels}


def _group_labels(group: GroupName) -> dict[str, str]:
    labels = {} if group.set_number is None else {"set": str(group.set_number)}
    # A trailing blank keeps a column named "file" or "set" apart from ours.
    return labels | {f"{printable(name)} ": printable(cell) for name, cell in (group.cells or {}).items()}


def _objectives(members: Sequence[Assessment]) -> list[Column]:
    """Describe the objectives that the members have in common, over all their rows."""
    rows = []
    first, ranges = members[0], np.array([each.ranges for each in members], float)
    for column, (name, maximize) in enumerate(zip(first.objectives, first.maximize, strict=True)):
        references = {each.ref_point[column] for each in members}
        rows.append(
            (
                printable(name),
                "maximize" if maximize else "minimize",
                f"{np.fmin.reduce(ranges[:, column], axis=None):.6g}",
                f"{np.fmax.reduce(ranges[:, column], axis=None):.6g}",
                f"{references.pop():.6g}" if len(references) == 1 else "varies",
            )
        )
    return columns_of_figures(("objective", "goal", "min", "max", "ref point"), rows)
