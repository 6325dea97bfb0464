"""`stats --plot`: the hypervolume and IGD+ as lines over the groups, or as a bar for each file."""

import math
from collections.abc import Callable, Sequence
from itertools import takewhile
from pathlib import PurePath
from textwrap import wrap
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..jobs.stats.assessment import Assessment
from ..jobs.stats.groups import GroupName
from ..printable import printable
from ..storage.destination import write_outputs
from .numbers import figure as figure_cell
from .picture import FRAME_COLOUR, KEPT_COLOUR, picture_bytes, picture_style
from .plots import format_of
from .scene import column_label
from .tables import volume_cell

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_NO_BREAK = "\N{NO-BREAK SPACE}"
_LARGEST_DRAWN = 1e300
_COLOURS, _DASHES = 10, ("-", "--", "-.", ":")
_MOST_MARKERS, _MOST_TEXT_TICKS, _MOST_LABELLED_BARS = 40, 40, 100
_LETTERS_PER_INCH, _LINES_PER_INCH = 13, 5


class _Indicator(NamedTuple):
    label: str
    value_of: Callable[[Assessment], float | None]
    cell_of: Callable[[Assessment], str]

    def values(self, assessments: Sequence[Assessment]) -> list[float]:
        """A value that is missing, or so large that matplotlib would overflow, becomes a gap."""
        known = map(self.value_of, assessments)
        return [math.nan if value is None or value > _LARGEST_DRAWN else value for value in known]


def _volume_with_ratio(each: Assessment) -> str:
    cell, ratio = volume_cell(each.hypervolume, digits=4), each.hypervolume_ratio
    return cell if ratio is None or ratio.value is None else f"{cell} (ratio {ratio.value:.1%})"


_HYPERVOLUME = _Indicator(
    "hypervolume (higher is better)", lambda each: each.hypervolume.value, _volume_with_ratio
)
_IGD_PLUS = _Indicator(
    "IGD+ (lower is better)",
    lambda each: each.figures["igd_plus"],
    lambda each: figure_cell(each.figures["igd_plus"]),
)


def write_stats_plot(path: str, assessments: Sequence[Assessment], cumulative: bool) -> None:
    from matplotlib.figure import Figure

    indicators = [_HYPERVOLUME, _IGD_PLUS] if "igd_plus" in assessments[0].figures else [_HYPERVOLUME]
    grouped = [each for each in assessments if each.group != GroupName()]
    with picture_style():
        figure = Figure(layout="constrained")
        if grouped:
            _draw_lines(figure, grouped, indicators, cumulative)
        else:
            _draw_bars(figure, assessments, indicators)
        captions = _captions(assessments, bool(grouped), cumulative)
        figure.suptitle("\n".join(captions), fontsize=9)
        _add_lines(figure, len(captions))
        write_outputs([(path, picture_bytes(figure, format_of(path), dpi=150))])


def _captions(assessments: Sequence[Assessment], is_grouped: bool, cumulative: bool) -> list[str]:
    """Say what was measured, as the picture will be seen without its command."""
    captions = ["The best rows so far" if cumulative else "Each group on its own"] if is_grouped else []
    measured = [each for each in assessments if each.ref_point]
    if len({tuple(sorted(each.ref_point)) for each in measured}) > 1:
        captions.append("The reference points differ, so the hypervolumes cannot be compared.")
    elif measured:
        first = measured[0]
        parts = (
            f"{column_label(name)} = {value:.4g}{' (maximized)' * is_maximized}".replace(" ", _NO_BREAK)
            for name, value, is_maximized in zip(
                first.objectives, first.ref_point, first.maximize, strict=True
            )
        )
        captions += wrap(
            f"Reference point: {', '.join(parts)}", 6 * _LETTERS_PER_INCH, break_long_words=False
        )
    if any(each.hypervolume.estimated for each in assessments):
        captions.append("Some hypervolumes are estimates.")
    return captions


def _draw_lines(
    figure: "Figure", assessments: Sequence[Assessment], indicators: Sequence[_Indicator], cumulative: bool
) -> None:
    by_file: dict[str, list[Assessment]] = {}
    for each in assessments:
        by_file.setdefault(each.file, []).append(each)
    panels = figure.subplots(len(indicators), sharex=True, squeeze=False)[:, 0]
    figure.set_size_inches(7.2, 1.2 + 2.6 * len(panels))
    position_of = _lay_out_groups(figure, panels[-1], [each.group for each in assessments])
    has_markers = max(map(len, by_file.values())) <= _MOST_MARKERS
    for panel, indicator in zip(panels, indicators, strict=True):
        for number, members in enumerate(by_file.values()):
            in_order = members if cumulative else sorted(members, key=lambda each: position_of(each.group))
            panel.plot(
                [position_of(each.group) for each in in_order],
                indicator.values(in_order),
                color=f"C{number % _COLOURS}",
                linestyle=_DASHES[number // _COLOURS % len(_DASHES)],
                linewidth=1.3,
                marker="o" if has_markers or len(members) == 1 else "",
                markersize=3,
            )
        panel.set_ylabel(indicator.label)
        panel.grid(True)
    _add_legend(figure, panels[0], _short_names(list(by_file)))
    _add_ratio_axis(panels[0], assessments)


def _lay_out_groups(
    figure: "Figure", panel: "Axes", groups: Sequence[GroupName]
) -> Callable[[GroupName], float]:
    """Label the horizontal axis, and return a group's place on it: its number, or else its turn."""
    from matplotlib.ticker import MaxNLocator

    first = groups[0]
    panel.set_xlabel(", ".join([*["set"] * bool(first.set_number), *map(column_label, first.cells or ())]))
    numbers = {_text_of(group): group.number for group in groups}
    places = {text: number for text, number in numbers.items() if number is not None}
    if len(places) == len(numbers):
        if all(number.is_integer() for number in places.values()):
            panel.xaxis.set_major_locator(
                MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
            )
    else:
        places = {text: float(turn) for turn, text in enumerate(numbers)}
        shown = list(places)[:: -(-len(places) // _MOST_TEXT_TICKS)]
        longest = max(map(len, shown))
        is_crowded = len(shown) * (longest + 2) > 6 * _LETTERS_PER_INCH
        panel.set_xticks([places[text] for text in shown], shown, rotation=90 * is_crowded)
        _add_lines(figure, is_crowded * longest / 2.5)
    return lambda group: places[_text_of(group)]


def _text_of(group: GroupName) -> str:
    cells = [*([] if group.set_number is None else [str(group.set_number)]), *(group.cells or {}).values()]
    return printable(", ".join(cells))


def _add_legend(figure: "Figure", panel: "Axes", names: Sequence[str]) -> None:
    if len(names) > _COLOURS * len(_DASHES):  # Lines that look alike cannot be looked up.
        figure.supxlabel(f"a line for each of {len(names):,} files", fontsize=9)
        return
    columns = max(1, 7 * _LETTERS_PER_INCH // (max(map(len, names)) + 8))
    figure.legend(panel.get_lines(), names, loc="outside lower center", ncols=columns, frameon=False)
    _add_lines(figure, -(-len(names) // columns))


def _add_lines(figure: "Figure", lines: float) -> None:
    """Make the figure taller by so many lines of text, so that they take no room from the panels."""
    figure.set_figheight(figure.get_figheight() + lines / _LINES_PER_INCH)


def _add_ratio_axis(panel: "Axes", assessments: Sequence[Assessment]) -> None:
    """Mark the hypervolume of the reference set, and let the right edge show the share of it."""
    from matplotlib.ticker import PercentFormatter

    pairs = (
        (each.hypervolume.value, each.hypervolume_ratio.value)
        for each in assessments
        if each.hypervolume_ratio
    )
    whole = next((volume / ratio for volume, ratio in pairs if volume and ratio), None)
    if whole is None or whole > _LARGEST_DRAWN:
        return
    panel.axhline(whole, color=FRAME_COLOUR, linewidth=0.8, linestyle=":")
    shares = panel.secondary_yaxis(
        "right", (lambda volume: np.divide(volume, whole), lambda share: np.multiply(share, whole))
    )
    shares.yaxis.set_major_formatter(PercentFormatter(1))
    shares.set_ylabel("hypervolume ratio")


def _draw_bars(figure: "Figure", assessments: Sequence[Assessment], indicators: Sequence[_Indicator]) -> None:
    names = _short_names([each.file for each in assessments])
    panels = figure.subplots(1, len(indicators), sharey=True, squeeze=False)[0]
    figure.set_size_inches(
        2.4 + 3 * len(panels) + max(map(len, names)) / _LETTERS_PER_INCH,
        0.9 + 0.26 * min(len(names), _MOST_LABELLED_BARS),
    )
    step = -(-len(names) // _MOST_LABELLED_BARS)
    for panel, indicator in zip(panels, indicators, strict=True):
        lengths = np.nan_to_num(indicator.values(assessments))
        bars = panel.barh(range(len(names)), lengths, height=0.7, color=KEPT_COLOUR)
        if step == 1:
            panel.bar_label(bars, list(map(indicator.cell_of, assessments)), padding=3, fontsize=8)
        panel.set_xlabel(indicator.label)
        panel.set_xlim(0, 1.6 * lengths.max() or 1)  # The labels stand beyond the bars.
    panels[0].set_yticks(range(0, len(names), step), names[::step])
    panels[0].set_ylim(len(names) - 0.4, -0.6)


def _short_names(files: Sequence[str]) -> list[str]:
    """Leave out the folders that all files share.

    >>> _short_names(["runs/a/front.csv", "runs/ab/front.csv"]), _short_names(["runs/front.csv"])
    (['a/front.csv', 'ab/front.csv'], ['front.csv'])
    """
    paths = [PurePath(file).parts for file in files]
    folders = zip(*(parts[:-1] for parts in paths), strict=False)
    shared = sum(1 for _ in takewhile(lambda names: len(set(names)) == 1, folders))
    return [PurePath(*parts[shared:]).as_posix() for parts in paths]
