"""Rows and values that are nearly equal: copies among the kept rows, rounding noise, and twin extremes."""

from collections.abc import Iterator

import numpy as np

from knnprune.arrays import Indices, for_kernel
from knnprune.kernel.columns import bounds
from knnprune.selection.candidates import CandidateSet
from knnprune.selection.extremes import count_wasted_twins
from knnprune.selection.groups import a_few_of, take_rows
from knnprune.selection.near_copies import count_near_copies, may_round_alike, round_off
from knnprune.selection.options import SPREAD_MEASURES, SelectionOptions

from ...flag_names import Flag, Short
from ...inputs.model import Solutions
from ...printable import printable
from ...remarks import Remark

_WASTED_SHARE_OF_PLACES = 0.25
_FEWEST_TWINS = 2  # One can be chance.


def note_kept_copies(candidate_set: CandidateSet, kept: Indices) -> Iterator[Remark]:
    """Count the kept rows that --unique would take for copies."""
    labelings = [labels[kept] for labels in candidate_set.labelings]
    if copies := count_near_copies(candidate_set.points[kept], labelings):
        yield Remark.note("copies-kept", f"{count_of_copies(copies)} kept ({Flag.UNIQUE} keeps none)")


def count_of_copies(copies: int) -> str:
    return "1 copy" if copies == 1 else f"{copies:,} copies"


def advise_on_noise(solutions: Solutions, candidate_set: CandidateSet) -> Iterator[Remark]:
    """Warn of an objective such as 0.3, 0.30000000000000004, which scaling blows up to a full range."""
    noisy = np.zeros(len(solutions.objectives), np.bool_)
    for candidates in a_few_of(candidate_set.candidates):
        limits = bounds(for_kernel(take_rows(candidate_set.points, candidates)))
        if may_round_alike(*limits).any():
            rounded = round_off(limits)
            noisy |= (limits[0] < limits[1]) & (rounded[0] == rounded[1])
    if names := [printable(solutions.objectives[column]) for column in np.flatnonzero(noisy)]:
        varies = "varies only in its" if len(names) == 1 else "vary only in their"
        text = f"{', '.join(names)} {varies} last digits, and scaling magnifies this noise; use {Flag.UNIQUE}"
        yield Remark.advice("noise-in-an-objective", text)


def advise_on_twins(
    candidate_set: CandidateSet, options: SelectionOptions, kept: Indices
) -> Iterator[Remark]:
    """Warn when a short list spends a good share of its places on extremes that lie side by side."""
    if not (options.measure in SPREAD_MEASURES and options.takes("extremes") and options.protects == "both"):
        return
    sampled = [entry for entry in a_few_of(candidate_set.shortlists) if entry.places < len(entry.candidates)]
    places = sum(entry.places for entry in sampled)
    too_many = max(_WASTED_SHARE_OF_PLACES * places, _FEWEST_TWINS * len(sampled), 1)
    if too_many > candidate_set.points.shape[1] * len(sampled):  # Each objective has only one worst row.
        return
    wasted = 0
    for _, candidates, _ in sampled:
        own = kept if isinstance(candidates, range) else kept[np.isin(kept, candidates, assume_unique=True)]
        wasted += count_wasted_twins(
            take_rows(candidate_set.points, candidates), candidate_set.points[own], options.maximize
        )
    if wasted >= too_many:
        is_counted = len(candidate_set.groups) == 1
        share = f"{wasted} of the {places}" if is_counted else f"about {wasted / places:.0%} of the"
        remedy = f"use {Flag.EXTREMES} best, or {Short.MEASURE} hv"
        remedy += f" without {Flag.REFINE}" if options.refine else ""
        cause = f"{share} kept rows are extremes that lie very close to another extreme"
        yield Remark.advice("extremes-close-together", f"{cause}; {remedy}")
