"""Flags that give a value for each objective, such as --ref-point and --weights."""

from collections.abc import Sequence

import numpy as np

from ..errors import UsageError
from ..inputs.model import Archive
from ..printable import plural, printable


def one_for_each(
    flag: str, values: Sequence[float], archive: Archive, places: Sequence[int] | None = None
) -> list[float]:
    """Return a value for each objective, from a flag that may give one for all.

    `places` says where the flag lists each objective, if not in the archive's own order.
    """
    objectives = len(archive.objectives)
    if len(values) not in (1, objectives):
        raise UsageError(f"{flag} has {plural(len(values), 'value')} for {plural(objectives, 'objective')}")
    return [values[place if len(values) > 1 else 0] for place in places or range(objectives)]


def as_spaced(flag: str, point: Sequence[float], archive: Archive) -> list[float]:
    """Return a point in the file's units as `Archive.points` would hold it, which --log changes."""
    for name, value, logarithmic in zip(archive.objectives, point, archive.logarithmic, strict=True):
        if logarithmic and value <= 0:
            raise UsageError(f"{flag} must be above 0 for {printable(name)}, which has --log")
    values = np.array(point, np.float64)
    return list(np.log10(values, out=values, where=archive.logarithmic).tolist())
