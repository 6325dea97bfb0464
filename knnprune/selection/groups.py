"""Selection from a whole archive: each group on its own, and within it dominance before spread.

Finding the candidates does not depend on the measure, so it is a step of its own that `compare` takes once.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Indices, Mask, stable_order
from .dominance.fronts import is_nondominated, sample_has_dominated, split_at_overflow
from .options import SelectionOptions
from .pruning import select_rows
from .workers import ProgressListener

Group = Indices | range  # Ascending rows. `range` stands for all of them, and takes no memory.
Item = TypeVar("Item")
Scalar = TypeVar("Scalar", bound=np.generic)

_NO_ROWS: Indices = np.empty(0, dtype=np.intp)
_SAMPLED_GROUPS = 4


class Shortlist(NamedTuple):
    """One group's `settled` rows are kept, and its `candidates` compete for `places` more."""

    settled: Indices
    candidates: Group
    places: int


def split_groups(rows: int, *labelings: Indices) -> list[Group]:
    """Return the ascending rows of each group. Rows share a group when all their labels are equal.

    >>> [group.tolist() for group in split_groups(4, np.array([0, 1, 0, 0]), np.array([0, 0, 0, 1]))]
    [[0, 2], [1], [3]]
    """
    if rows == 0:
        return []
    if not labelings:
        return [range(rows)]
    order = np.lexsort(labelings)
    label_changes = np.any([np.diff(labels[order]) != 0 for labels in labelings], axis=0)
    edges = [0, *(np.flatnonzero(label_changes) + 1).tolist(), rows]
    return [order[start:stop] for start, stop in pairwise(edges)]


def narrow_groups(groups: Sequence[Group], passed: Mask) -> list[Group]:
    """Return each group without the rows that have not `passed`."""
    return [np.flatnonzero(passed) if isinstance(group, range) else group[passed[group]] for group in groups]


def shortlist(
    points: Floats,
    violations: Floats | None,
    group: Group,
    options: SelectionOptions,
    on_progress: ProgressListener | None = None,
) -> Shortlist:
    """Apply the rule for dominated rows to a group. Only the rule "rank" takes `violations`."""
    maximize, threads = options.maximize, options.threads
    if options.dominated == "drop":
        marks = is_nondominated(take_rows(points, group), maximize, threads, on_progress)
        group = _pick(group, np.flatnonzero(marks))
    places = options.places(len(group))
    if violations is not None:
        own = take_rows(violations, group)
        if np.count_nonzero(own == 0) <= places:
            return Shortlist(_pick(group, np.sort(stable_order(own)[:places])), _NO_ROWS, 0)
        group = _pick(group, np.flatnonzero(own == 0))
    if options.dominated == "rank" and places < len(group):
        whole, last = split_at_overflow(take_rows(points, group), places, maximize, threads, on_progress)
        return Shortlist(_pick(group, whole), _pick(group, last), places - len(whole))
    return Shortlist(_NO_ROWS, group, places)


def select_from(
    points: Floats,
    shortlists: Sequence[Shortlist],
    options: SelectionOptions,
    on_progress: ProgressListener | None = None,
) -> Indices:
    """Fill the places of every shortlist, and return all the kept rows, ascending."""
    kept = [_NO_ROWS]
    parts = with_progress([entry.candidates for entry in shortlists], on_progress)
    for (settled, _, places), (candidates, on_share) in zip(shortlists, parts, strict=True):
        chosen = select_rows(take_rows(points, candidates), places, options, on_share)
        kept += [settled, _pick(candidates, chosen)]
    return np.sort(np.concatenate(kept))


def with_progress(
    groups: Sequence[Group], on_progress: ProgressListener | None
) -> Iterator[tuple[Group, ProgressListener | None]]:
    """Yield each group with a listener for its own share of the work, which goes by its rows."""
    total, done = max(sum(map(len, groups)), 1), 0
    for group in groups:
        yield group, report_part(on_progress, done / total, len(group) / total)
        done += len(group)
        if on_progress:
            on_progress(done / total)


def report_part(on_progress: ProgressListener | None, start: float, length: float) -> ProgressListener | None:
    """Return a callback through which one part of the work reports its progress as that of the whole."""
    if on_progress is None:
        return None
    return lambda fraction: on_progress(start + fraction * length)


def seems_dominated(points: Floats, groups: Sequence[Group], maximize: Sequence[bool]) -> bool:
    """Look for a dominated row in samples of a few groups. True is certain; False is not."""
    return any(sample_has_dominated(take_rows(points, group), maximize) for group in a_few_of(groups))


def a_few_of(groups: Sequence[Item]) -> Sequence[Item]:
    """Return evenly spaced groups, for checks that would cost too much on all."""
    return groups[:: max(1, -(-len(groups) // _SAMPLED_GROUPS))]


def _pick(group: Group, positions: Indices) -> Indices:
    return positions if isinstance(group, range) else group[positions]


def take_rows(points: NDArray[Scalar], rows: Group) -> NDArray[Scalar]:
    """Return `points[rows]` for distinct ascending rows, with no copy when that is all of them."""
    return points if len(rows) == len(points) else points.take(rows, axis=0)
