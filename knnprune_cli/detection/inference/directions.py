"""Which way the objectives must point for the rows to form a front."""

import numpy as np

from knnprune.arrays import Floats, Indices
from knnprune.kernel.pairs import Pairs

from .candidates import sample, varying_columns, whole_front
from .choices import Signs, as_choice, opposite
from .correlations import correlations_of, originals_of
from .hints import Hint, expected_signs, names_give_directions
from .statistics import Candidates

_SIGNIFICANCE_MARGIN = 2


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
    varying = varying_columns(values)
    if len(varying) < 2 or (all(hint.maximized is None for hint in hints) and all_rise_together(values)):
        return None
    # A column and its copy would conflict if only one were reversed, so they are reversed together.
    alike = correlations_of(values[:, varying])
    originals = originals_of(alike)
    if not originals.any():  # The rows lie on a line.
        originals = np.arange(len(varying))
    distinct, places = np.unique(originals, return_inverse=True)
    columns = [varying[at] for at in distinct]
    signs = _signs_of_a_front(values[:, columns], [hints[column] for column in columns], sets)
    if signs is None:
        return None
    choice = as_choice(
        signs[places] * np.sign(alike[originals, range(len(varying))]).astype(np.int8), varying
    )
    choice = opposite(choice) if names_give_directions(opposite(choice), hints) else choice
    return tuple((column, True) in choice for column in range(len(hints)))


def all_rise_together(values: Floats) -> bool:
    """Tell whether three or more columns put the rows in one order. Reversing any of them gives a front.

    >>> all_rise_together(np.arange(9.0).reshape(3, 3) ** 2), all_rise_together(np.eye(3))
    (True, False)
    """
    values, _ = sample(values, None)
    ordered = values[np.lexsort(values.T)]
    return bool((ordered[1:] >= ordered[:-1]).all() and (ordered[-1] > ordered[0]).sum() > 2)


def _signs_of_a_front(values: Floats, hints: list[Hint], sets: Indices | None) -> Signs | None:
    pairs = Pairs(values, sets)
    front = whole_front(pairs, hints, may_maximize_costs=True)
    # Each column could point either way, so each doubles the ways in which chance could give a front.
    convinces = (
        len(front)
        and Candidates(values, hints, pairs, front).significance[0] >= len(hints) + _SIGNIFICANCE_MARGIN
    )
    return front[0] if convinces else None
