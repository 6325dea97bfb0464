"""What a picture and the page both show: the objectives as axes, and samples of rows."""

from dataclasses import dataclass

import numpy as np

from knnprune.arrays import Floats, Indices

from ..inputs.model import Solutions
from ..printable import plural, printable


@dataclass(frozen=True)
class Axis:
    label: str
    maximize: bool
    logarithmic: bool


def axes_of(solutions: Solutions) -> list[Axis]:
    labels = map(column_label, solutions.objectives)
    return list(map(Axis, labels, solutions.maximize, solutions.logarithmic))


def column_label(name: str) -> str:
    """Return a column's name as a heading. A bare position would pass for a value."""
    return f"column {name}" if name.isdigit() else printable(name)


def caption(method: str, kept: Indices, points: Floats) -> str:
    return f"{len(kept):,} of {plural(len(points), 'row')}, by {method}"


def sample_rows(points: Floats, most: int) -> Indices:
    """Return `most` rows by a fixed seed, and the extremes too, so that the sample spans what all rows do."""
    if len(points) <= most:
        return np.arange(len(points))
    sample = np.random.default_rng(0).choice(len(points), most, replace=False)
    return np.unique(np.concatenate([sample, points.argmin(axis=0), points.argmax(axis=0)]))
