"""Which way the objectives must point for the rows to form a front."""

import numpy as np

from ...kernel.pairs import Pairs
from ..arrays import Floats, Indices
from .candidates import whole_front
from .comparisons import as_choice, sample, turned
from .fronts import Fronts
from .hints import Hint, expected_signs, names_give_directions
from .planes import are_linear_copies

_MARGIN_BITS = 2


def find_directions(
    values: Floats, hints: list[Hint], sets: Indices | None = None
) -> tuple[bool, ...] | None:
    """Return which objectives to maximize for the rows to form a front; `None` if no choice convinces.

    >>> cost = np.arange(9.0)
    >>> find_directions(np.c_[2 * cost, cost], [Hint(), Hint(maximized=False)])
    (True, False)
    """
    values, sets = sample(values, sets)
    if any(hint.maximized for hint in hints) and not Pairs(values, sets).count_dominated(
        expected_signs(hints)
    ):
        return tuple(bool(hint.maximized) for hint in hints)
    varying = np.flatnonzero((values != values[:1]).any(axis=0)).tolist()
    if len(varying) < 2:
        return None
    values, known = values[:, varying], [hints[column] for column in varying]
    pairs = Pairs(values, sets)
    front = whole_front(pairs, known)
    if not len(front):
        return None
    weighed = Fronts(values, known, pairs, front)
    # A column and its copy pull against each other once one is turned, whatever the others do.
    if len(varying) > 2 and are_linear_copies(weighed.correlations).sum() > len(varying):
        return None
    # Each column could point either way, which is a bit for each.
    if weighed.surprise[0] < len(varying) + _MARGIN_BITS:
        return None
    choice = as_choice(front[0], varying)
    choice = turned(choice) if names_give_directions(turned(choice), hints) else choice
    return tuple((column, True) in choice for column in range(len(hints)))
