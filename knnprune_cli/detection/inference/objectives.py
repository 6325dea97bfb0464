"""Which columns are the objectives, judged by their values and their names.

The objectives of a front are a set of columns in which no row dominates another. Other sets have that
property too, by chance or because columns derive from each other, so each set is given a probability.
"""

from collections import defaultdict

import numpy as np

from knnprune.arrays import Floats, Indices
from knnprune.kernel.pairs import Pairs

from .candidates import sample, smaller_fronts, varying_columns, whole_front
from .choices import Verdict, as_choice
from .correlations import originals_of
from .hints import Hint, are_few_and_plainly_named, names_raise_doubt
from .logit import probabilities_of
from .statistics import Candidates

# The probabilities from which all columns are accepted, and from which a subset is named, suggested, listed.
_ACCEPTED, _SURE, _FAVOURED, _POSSIBLE = 0.45, 0.75, 0.25, 0.08
_ODDS_AGAINST_FEW_COLUMNS = 3
_FEWEST_ROWS_TO_BE_SURE = 4
_MOST_LISTED = 3


def find_objectives(
    values: Floats, columns: list[int], hints: list[Hint], sets: Indices | None = None
) -> Verdict:
    """Look for the objectives among a table's `columns`, which have these finite `values` and `hints`.

    Each of the `sets` is a front of its own.

    >>> cost = np.arange(9.0)
    >>> values = np.c_[cost * 5 % 9, cost * 7 % 9, 50 + cost, 1 / (1 + cost)]
    >>> find_objectives(values, [4, 5, 6, 7], [Hint()] * 4).found
    ((6, False), (7, False))
    """
    candidates, varying = find_candidates(values, hints, sets)
    if candidates is None:
        return Verdict()
    verdict = _judge(candidates, [columns[at] for at in varying])
    if verdict.found and len(verdict.found) == len(varying):
        # An objective may have one value throughout, and does no harm.
        return Verdict(tuple((column, (column, True) in verdict.found) for column in columns))
    return verdict


def find_candidates(
    values: Floats, hints: list[Hint], sets: Indices | None
) -> tuple[Candidates | None, list[int]]:
    """Return the candidates, if there are any, and the columns that they are among: those that vary."""
    values, sets = sample(values, sets)
    varying = varying_columns(values)
    if len(varying) < 2:
        return None, varying
    values, hints = values[:, varying], [hints[at] for at in varying]
    pairs = Pairs(values, sets)
    signs = np.vstack([whole_front(pairs, hints), smaller_fronts(pairs, hints)])
    return Candidates(values, hints, pairs, signs) if len(signs) else None, varying


def _judge(candidates: Candidates, columns: list[int]) -> Verdict:
    probabilities = probabilities_of(candidates)
    of_all = probabilities[candidates.has_all_columns].sum()
    subsets = _most_probable_subsets(candidates, probabilities)
    best, of_best = subsets[0] if subsets else (0, 0.0)

    accepts_all = of_all >= max(_SURE if names_raise_doubt(candidates.hints) else _ACCEPTED, of_best)
    if are_few_and_plainly_named(candidates.hints):
        accepts_all = candidates.has_all_columns.any() and of_best < _ODDS_AGAINST_FEW_COLUMNS * of_all
    # No name outweighs a plane or a sphere on which all columns are minimized.
    if accepts_all or (candidates.is_surface_in_all_columns & (candidates.signs > 0).all(axis=1)).any():
        return Verdict(as_choice(candidates.signs[candidates.has_all_columns][0], columns))
    if of_best >= _SURE and candidates.distinct[best] >= _FEWEST_ROWS_TO_BE_SURE:
        beside_it = probabilities * candidates.taken[:, candidates.taken[best]].all(axis=1)
        additions = np.flatnonzero((beside_it @ candidates.taken >= _POSSIBLE) & ~candidates.taken[best])
        return Verdict(as_choice(candidates.signs[best], columns), tuple(columns[at] for at in additions))
    possible = [
        candidates.signs[at] for at, probability in subsets[:_MOST_LISTED] if probability >= _POSSIBLE
    ]
    return Verdict(None, (), tuple(as_choice(signs, columns) for signs in possible), of_best >= _FAVOURED)


def _most_probable_subsets(candidates: Candidates, probabilities: Floats) -> list[tuple[int, float]]:
    """Return the subsets and their probabilities, highest first. Those that differ by a copy count as one."""
    originals = originals_of(candidates.correlations)
    alike = defaultdict(list)
    for at in np.argsort(-probabilities, kind="stable")[: 8 * _MOST_LISTED].tolist():
        if not candidates.has_all_columns[at]:
            alike[tuple(sorted(originals[candidates.taken[at]].tolist()))].append(at)
    pooled = [(same[0], float(probabilities[same].sum())) for same in alike.values()]
    return sorted(pooled, key=lambda subset: -subset[1])
