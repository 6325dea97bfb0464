"""What each column holds: its type, its range, its counts of cells and a histogram."""

from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa

from knnprune.arrays import Floats, Indices, Mask

from ...tables.table import Table
from ...tables.values.cells import GAPS
from ...tables.values.numpy_bridge import from_numpy, from_strings, to_numpy
from ...tables.values.spelling import spelled

BINS = 8
_EXACT_WHOLE_NUMBERS = 2**53
_MISSING = [*GAPS, "nan", "NaN", "NAN", "-nan"]

Kind = Literal["int", "float", "bool", "text", "time", "list", "empty"]


class Profile(NamedTuple):
    kind: Kind
    distinct: int
    """Neither empty nor bad cells count among the distinct ones."""
    empty: int
    bad: int = 0
    """The cells of a numeric column that hold words, or an infinite number."""
    first_bad_row: int | None = None
    limits: tuple[float, float] | None = None
    histogram: tuple[int, ...] = ()
    """The rows in equal bins between the limits or, without limits, those of each of the `commonest`."""
    commonest: tuple[str, ...] = ()


def profile_columns(table: Table) -> list[Profile]:
    width = len(table.columns.names)
    if not table.row_count:
        return [Profile("empty", 0, 0)] * width
    profiles = {
        at: _of_numbers(table.numbers([at], give_up=False)[:, 0])
        for at in range(width)
        if table.columns.numeric[at]
    }
    unsettled = [at for at in range(width) if at not in profiles or _needs_cells(profiles[at])]
    for at, cells in zip(unsettled, table.several_columns(unsettled), strict=True):
        if at in profiles:
            profiles[at] = _with_cells(profiles[at], table.numbers([at], give_up=False)[:, 0], cells)
        else:
            profiles[at] = _of_words(cells)
    return [profiles[at] for at in range(width)]


def _of_numbers(values: Floats) -> Profile:
    """All that is no finite number counts as bad here. Only the cells can tell which of those are empty."""
    ascending = np.sort(values)
    ascending = ascending[ascending.searchsorted(-np.inf, "right") : ascending.searchsorted(np.inf)]
    bad = len(values) - len(ascending)
    if not len(ascending):
        return Profile("float", 0, 0, bad)
    low, high = float(ascending[0]), float(ascending[-1])
    shares = np.arange(1, BINS) / BINS
    edges = ascending.searchsorted(np.sort(low * (1 - shares) + high * shares))  # high - low may overflow.
    histogram = tuple(np.diff(edges, prepend=0, append=len(ascending)).tolist()) if low < high else ()
    is_whole = low.is_integer() and high.is_integer() and (ascending == np.rint(ascending)).all()
    distinct = 1 + int(np.count_nonzero(ascending[1:] != ascending[:-1]))
    return Profile("int" if is_whole else "float", distinct, 0, bad, None, (low, high), histogram)


def _needs_cells(profile: Profile) -> bool:
    return profile.bad > 0 or _outgrows_floats(profile)


def _outgrows_floats(profile: Profile) -> bool:
    """Seeds and identifiers can differ in digits that a float lacks."""
    return profile.kind == "int" and max(map(abs, profile.limits or [0])) >= _EXACT_WHOLE_NUMBERS


def _with_cells(profile: Profile, values: Floats, cells: pa.ChunkedArray) -> Profile:
    is_finite = np.isfinite(values)
    if _outgrows_floats(profile):
        profile = profile._replace(distinct=len(_comparable(cells).filter(from_numpy(is_finite)).unique()))
    others = np.flatnonzero(~is_finite)
    bad = others[~_is_missing(_comparable(cells).take(from_numpy(others)))]
    first = int(bad[0]) if len(bad) else None
    return profile._replace(empty=len(others) - len(bad), bad=len(bad), first_bad_row=first)


def _of_words(cells: pa.ChunkedArray) -> Profile:
    values, counts = _tally(cells)
    if not len(values):
        return Profile("empty", 0, len(cells))
    order = np.argsort(-counts, kind="stable")[:BINS]
    commonest = tuple(spelled(values.take(from_numpy(order))))
    kind: Kind = "text"
    if pa.types.is_temporal(cells.type):
        kind = "time"
    elif pa.types.is_nested(cells.type):
        kind = "list"
    elif {cell.lower() for cell in commonest} <= {"true", "false"}:
        kind = "bool"
    empty = len(cells) - int(counts.sum())
    return Profile(kind, len(values), empty, histogram=tuple(counts[order].tolist()), commonest=commonest)


def _tally(cells: pa.ChunkedArray) -> tuple[pa.ChunkedArray, Indices]:
    """Return the distinct values that are not missing, and how many cells hold each."""
    values, counts = (pa.chunked_array([each]) for each in _comparable(cells).value_counts().flatten())
    is_present = ~_is_missing(values)
    return values.filter(from_numpy(is_present)), to_numpy(counts, np.intp, 0)[is_present]


def _comparable(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return cells in a type that Arrow can count, and text without its padding."""
    import pyarrow.compute as pc

    if pa.types.is_dictionary(cells.type) and not pa.types.is_nested(cells.type.value_type):
        cells = cells.cast(cells.type.value_type)
    if pa.types.is_primitive(cells.type) and not pa.types.is_float16(cells.type):
        return cells
    is_text = cells.type in (pa.string(), pa.large_string())
    return pc.utf8_trim_whitespace(cells if is_text else from_strings(spelled(cells)))


def _is_missing(cells: pa.ChunkedArray) -> Mask:
    import pyarrow.compute as pc

    missing = cells.is_null(nan_is_null=True)
    if cells.type in (pa.string(), pa.large_string()):
        missing = pc.or_(missing, pc.is_in(cells, from_strings(_MISSING).cast(cells.type)))
    return to_numpy(missing, np.uint8, 0).view(np.bool_)
