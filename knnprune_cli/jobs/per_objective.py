"""Flags that give a value for each objective, such as --ref-point and --weights."""

from collections.abc import Sequence

import numpy as np

from ..errors import UsageError
from ..inputs.model import Solutions
from ..printable import plural, printable


def one_for_each(
    flag: str, values: Sequence[float], solutions: Solutions, places: Sequence[int] | None = None
) -> list[float]:
    """Return a value for each objective, from a flag that may give one for all.

    `places` says where the flag lists each objective, if not in the archive's own order.
    """
    objectives = len(solutions.objectives)
    if len(values) not in (1, objectives):
        raise UsageError(f"{flag} has {plural(len(values), 'value')} for {plural(objectives, 'objective')}")
    return [values[place if len(values) > 1 else 0] for place in places or range(objectives)]


def as_spaced(flag: str, point: Sequence[float], solutions: Solutions) -> list[float]:
    """Return a point in the file's units as `Solutions.points` would hold it, which --log changes."""
    for name, value, logarithmic in zip(solutions.objectives, point, solutions.logarithmic, strict=True):
        if logarithmic and value <= 0:
            raise UsageError(f"{flag} must be above 0 for {printable(name)}, which has --log")
    values = np.array(point, np.float64)
    return list(np.log10(values, out=values, where=solutions.logarithmic).tolist())
