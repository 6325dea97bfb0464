"""The objectives of a front are a set of columns in which no row dominates another.

Many sets are, by chance or because columns derive from each other, so each is weighed. docs/columns.md
has the method in full.
"""

from collections import defaultdict

import numpy as np

from ...arrays import Floats, Indices
from ...kernel.pairs import Pairs
from .candidates import smaller_fronts, whole_front
from .clues import chances
from .comparisons import Verdict, as_choice, sample, varying_columns
from .fronts import Fronts
from .hints import Hint, are_taken_at_their_word, names_raise_doubt
from .planes import originals_of

# The chances at which all columns stand, and at which fewer are named, suggested and listed.
_LIKELY_WHOLE, _SURE, _FAVOURED, _POSSIBLE = 0.45, 0.75, 0.25, 0.08
_ODDS_AGAINST_FEW_COLUMNS = 3
_FEWEST_ROWS_TO_BE_SURE = 4
_MOST_CANDIDATES = 3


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
    fronts, varying = find_fronts(values, hints, sets)
    if fronts is None:
        return Verdict()
    verdict = _judge(fronts, [columns[at] for at in varying])
    if verdict.found and len(verdict.found) == len(varying):
        # An objective may have one value throughout, and does no harm.
        return Verdict(tuple((column, (column, True) in verdict.found) for column in columns))
    return verdict


def find_fronts(values: Floats, hints: list[Hint], sets: Indices | None) -> tuple[Fronts | None, list[int]]:
    """Return the fronts, if there are any, and the columns that they are among: those that vary."""
    values, sets = sample(values, sets)
    varying = varying_columns(values)
    if len(varying) < 2:
        return None, varying
    values, hints = values[:, varying], [hints[at] for at in varying]
    pairs = Pairs(values, sets)
    signs = np.vstack([whole_front(pairs, hints), smaller_fronts(pairs, hints)])
    return Fronts(values, hints, pairs, signs) if len(signs) else None, varying


def _judge(fronts: Fronts, columns: list[int]) -> Verdict:
    likelihoods = chances(fronts)
    of_whole = likelihoods[fronts.is_whole].sum()
    parts = _likeliest_parts(fronts, likelihoods)
    best, of_best = parts[0] if parts else (0, 0.0)

    stands = of_whole >= max(_SURE if names_raise_doubt(fronts.hints) else _LIKELY_WHOLE, of_best)
    if are_taken_at_their_word(fronts.hints):
        stands = fronts.is_whole.any() and of_best < _ODDS_AGAINST_FEW_COLUMNS * of_whole
    # No name outweighs a plane or a sphere on which all columns are minimized.
    if stands or (fronts.is_whole_surface & (fronts.signs > 0).all(axis=1)).any():
        return Verdict(as_choice(fronts.signs[fronts.is_whole][0], columns))
    if of_best >= _SURE and fronts.distinct[best] >= _FEWEST_ROWS_TO_BE_SURE:
        beside_it = likelihoods * fronts.taken[:, fronts.taken[best]].all(axis=1)
        additions = np.flatnonzero((beside_it @ fronts.taken >= _POSSIBLE) & ~fronts.taken[best])
        return Verdict(as_choice(fronts.signs[best], columns), tuple(columns[at] for at in additions))
    possible = [fronts.signs[front] for front, chance in parts[:_MOST_CANDIDATES] if chance >= _POSSIBLE]
    return Verdict(None, (), tuple(as_choice(signs, columns) for signs in possible), of_best >= _FAVOURED)


def _likeliest_parts(fronts: Fronts, likelihoods: Floats) -> list[tuple[int, float]]:
    """Return the smaller fronts with their chances, descending. Those that only swap in a copy are one."""
    originals = originals_of(fronts.correlations)
    alike = defaultdict(list)
    for front in np.argsort(-likelihoods, kind="stable")[: 8 * _MOST_CANDIDATES].tolist():
        if not fronts.is_whole[front]:
            alike[tuple(sorted(originals[fronts.taken[front]].tolist()))].append(front)
    pooled = [(same[0], float(likelihoods[same].sum())) for same in alike.values()]
    return sorted(pooled, key=lambda part: -part[1])
