"""Still pictures of the kept rows over the faded input, drawn by matplotlib."""

import io
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from knnprune.arrays import Floats, Indices

from .scene import Axis, sample_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from mpl_toolkits.mplot3d import Axes3D

# Enough input rows to show the shape. More would only be slower, and hide the kept ones.
_MOST_DOTS, _MOST_LINES = 20_000, 1_500
_LONGEST_NAME = 30
_INPUT_COLOUR, KEPT_COLOUR, _RULES_COLOUR, FRAME_COLOUR = "#9aa7b5", "#d1402f", "#d5dae0", "#55606b"
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # A column named $x$ is not a formula.
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": FRAME_COLOUR,
    "grid.color": _RULES_COLOUR,
    "grid.linewidth": 0.5,
    "svg.hashsalt": "knnprune",
    "svg.fonttype": "none",
}
# For each format, the metadata that leaves the date out, so that the same run gives the same file.
_UNDATED: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def render_picture(kind: str, points: Floats, axes: list[Axis], panels: Mapping[str, Indices]) -> bytes:
    """Draw a panel per title and its kept rows. Panels pair up, one above the other."""
    from matplotlib.figure import Figure

    points, axes = _drawable(points, [replace(axis, label=_shortened(axis.label)) for axis in axes])
    count = len(axes)
    draw = {2: _scatter, 3: _scatter_3d}.get(count, _parallel_coordinates)
    backdrop = _thinned(points, _MOST_DOTS if count in (2, 3) else _MOST_LINES)
    rows = min(len(panels), 2)
    columns = -(-len(panels) // rows)
    width, height = (6.4, 5.6) if len(panels) == 1 else (4.2, 4.0)
    width *= min(max(count / 7, 1), 3)

    with picture_style():
        figure = Figure(figsize=(width * columns, height * rows), layout="constrained")
        grid = figure.add_gridspec(rows, columns)
        for number, (title, kept) in enumerate(panels.items()):
            panel = figure.add_subplot(
                grid[number % rows, number // rows], projection="3d" if count == 3 else None
            )
            panel.set_title(title)
            if len(points):
                draw(panel, backdrop, points[kept], axes)
        return picture_bytes(figure, kind, dpi=150 if len(panels) == 1 else 110)


@contextmanager
def picture_style() -> Iterator[None]:
    """Draw and save every picture within this, so that all look alike on every machine."""
    from matplotlib import style

    # The user's own style might turn on TeX. The warnings are of glyphs that the font lacks.
    with style.context(["default", _STYLE]), warnings.catch_warnings(action="ignore"):
        yield


def picture_bytes(figure: "Figure", kind: str, dpi: int) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format=kind, dpi=dpi, metadata=_UNDATED[kind])
    return picture.getvalue()


def _shortened(label: str) -> str:
    return label if len(label) <= _LONGEST_NAME else label[: _LONGEST_NAME - 3] + "..."


def _drawable(points: Floats, axes: list[Axis]) -> tuple[Floats, list[Axis]]:
    """Scale down objectives so large that matplotlib, which squares ranges, would overflow."""
    is_huge = np.maximum(points.max(axis=0, initial=0), -points.min(axis=0, initial=0)) > 1e150
    if not is_huge.any():
        return points, axes
    axes = [
        replace(axis, label=f"{axis.label} / 1e200") if huge else axis
        for axis, huge in zip(axes, is_huge, strict=True)
    ]
    return points / np.where(is_huge, 1e200, 1), axes


def _thinned(points: Floats, most: int) -> Floats:
    return points[sample_rows(points, most)]


def _hint(axis: Axis) -> str:
    """Say which way is better, and on what scale."""
    better = "higher is better" if axis.maximize else "lower is better"
    return f"{better}, log scale" if axis.logarithmic else better


def _round_values(low: float, high: float) -> list[float]:
    """Return a few round values whose logarithms lie between `low` and `high`.

    >>> _round_values(-3.2, 0.1), _round_values(0.9, 2.1)
    ([0.001, 0.01, 0.1, 1.0], [10.0, 20.0, 50.0, 100.0])
    """
    from matplotlib.ticker import MaxNLocator

    if high - low > 2:
        values = np.power(10.0, MaxNLocator(6, integer=True).tick_values(low, high))
    elif high - low > 1:
        values = np.outer(10.0 ** np.arange(np.floor(low), high), [1, 2, 5]).ravel()
    else:
        values = np.asarray(MaxNLocator(5).tick_values(10**low, 10**high))
    return [float(value) for value in values if value > 0 and low <= np.log10(value) <= high]


def _label_scatter(panel: "Axes3D", backdrop: Floats, axes: list[Axis]) -> None:
    """Name the axes. The points of a logarithmic one are logarithms, and its ticks give the values."""
    for letter, column, axis in zip("xyz", backdrop.T, axes, strict=False):
        ruler = getattr(panel, f"{letter}axis")
        ruler.set_label_text(f"{axis.label}\n({_hint(axis)})")
        if axis.logarithmic:
            values = _round_values(column.min(), column.max()) or [10 ** column[0]]
            ruler.set_ticks(np.log10(values), [f"{value:.12g}" for value in values])


def _dots(panel: "Axes3D", backdrop: Floats, kept: Floats, **options: bool) -> None:
    room = (panel.bbox.width / panel.figure.dpi) ** 2  # in square inches
    faded_size = np.clip(600 * room / len(backdrop), 2, 12)
    panel.scatter(
        *backdrop.T, s=faded_size, color=_INPUT_COLOUR, alpha=0.4, linewidths=0, rasterized=True, **options
    )
    size = np.clip(180 * room / len(kept), 1, 30)
    crowded = len(kept) > _MOST_DOTS // 10
    edge = 0 if crowded else 0.5
    panel.scatter(
        *kept.T, s=size, color=KEPT_COLOUR, edgecolors="white", linewidths=edge, rasterized=crowded, **options
    )


def _scatter(panel: "Axes", backdrop: Floats, kept: Floats, axes: list[Axis]) -> None:
    _dots(panel, backdrop, _thinned(kept, _MOST_DOTS))
    _label_scatter(panel, backdrop, axes)


def _scatter_3d(panel: "Axes3D", backdrop: Floats, kept: Floats, axes: list[Axis]) -> None:
    panel.computed_zorder = False  # The kept rows stay on top.
    _dots(panel, backdrop, _thinned(kept, _MOST_DOTS), depthshade=False)
    panel.view_init(elev=30, azim=45)  # along the diagonal, which a front faces
    # The layout leaves no room for 3-D labels, and they take more of a small panel.
    panel.set_box_aspect((1, 1, 1), zoom=0.92 if panel.get_gridspec().nrows == 1 else 0.8)
    panel.locator_params(nbins=4)
    _label_scatter(panel, backdrop, axes)
    for ruler, axis in zip((panel.xaxis, panel.yaxis, panel.zaxis), axes, strict=True):
        ruler.set_inverted(axis.maximize)  # The best corner is the far one, whatever the directions.
        ruler.set_pane_color("white")
        ruler.labelpad = 10


def _parallel_coordinates(panel: "Axes", backdrop: Floats, kept: Floats, axes: list[Axis]) -> None:
    from matplotlib.collections import LineCollection

    low, high = backdrop.min(axis=0), backdrop.max(axis=0)
    positions = np.arange(len(axes))
    kept = _thinned(kept, _MOST_LINES)
    for rows, colour, opacity in (
        (backdrop, _INPUT_COLOUR, 0.1),
        (kept, KEPT_COLOUR, np.clip(40 / len(kept), 0.1, 0.9)),
    ):
        heights = np.divide(rows - low, high - low, out=np.full(rows.shape, 0.5), where=low < high)
        # A single objective has no neighbouring axis to draw to, so its rows become short dashes.
        across = positions if len(axes) > 1 else np.array([-0.1, 0.1])
        lines = list(np.stack(np.broadcast_arrays(across, heights), axis=-1))
        panel.add_collection(
            LineCollection(
                lines, colors=colour, alpha=opacity, linewidths=0.8, rasterized=colour == _INPUT_COLOUR
            )
        )

    turn = 90 if len(axes) > 20 else 0
    panel.vlines(positions, 0, 1, color=FRAME_COLOUR, linewidth=0.8)
    for position, axis in enumerate(axes):
        ends = np.array([low[position], high[position]])
        bottom, top = 10**ends if axis.logarithmic else ends
        panel.text(position, -0.03, f"{bottom:.4g}", ha="center", va="top", fontsize=7, rotation=turn)
        panel.text(position, 1.03, f"{top:.4g}", ha="center", va="bottom", fontsize=7, rotation=turn)
        better_end, arrowhead = (1, "^") if axis.maximize else (0, "v")
        panel.plot(position, better_end, arrowhead, color=FRAME_COLOUR, markersize=6)
    panel.set_xlabel("arrows point to better values", color=FRAME_COLOUR, fontsize=8)
    labels = [f"{axis.label} (log)" if axis.logarithmic else axis.label for axis in axes]
    crowded = len(axes) * max(map(len, labels)) > panel.bbox.width / 8
    panel.set_xticks(positions, labels, rotation=45 * crowded, ha="right" if crowded else "center")
    margin = 0.16 if turn else 0.08
    panel.set(xlim=(-0.3, len(axes) - 0.7), ylim=(-margin, 1 + margin), yticks=[], frame_on=False)
    panel.tick_params(length=0)
