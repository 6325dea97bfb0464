"""What the names of columns suggest, before any rows are compared."""

from typing import Literal, NamedTuple

import numpy as np

from knnprune.arrays import Floats

from .choices import Choice, Signs

Role = Literal["result", "setting", "derived"]

_FEW_COLUMNS = 3
# The key is `Hint.maximized`, and the unit is one dominated row. A file may hold `profit` negated.
_REVERSAL_COSTS = {None: 0.6, True: 0.7, False: 1.6}


class Hint(NamedTuple):
    maximized: bool | None = None
    """The direction that the name suggests, as `profit` and `cost` do."""
    family: str = ""
    """Its first word, which `loss_a` shares with `loss_b`, and `y1` with `y2`."""
    roles: frozenset[Role] = frozenset()
    """What its words stand for: `energy` is a result, `width` a setting, and `std` is derived."""


def names_are_alike(hints: list[Hint]) -> bool:
    """Tell whether no name sets its column apart: there are none, or all are of one family."""
    return len({hint.family for hint in hints}) == 1


def are_few_and_plainly_named(hints: list[Hint]) -> bool:
    """Tell whether the columns are so few, and so plainly named, that only a clear case raises a doubt."""
    return len(hints) <= _FEW_COLUMNS and not names_raise_doubt(hints)


def names_raise_doubt(hints: list[Hint]) -> bool:
    """Tell whether some name stands out as that of a setting or a derived figure, and not of a result."""
    odd = [hint for hint in hints if hint.roles and "result" not in hint.roles and hint.maximized is None]
    return bool(odd) and not names_are_alike(hints)


def expected_signs(hints: list[Hint]) -> Signs:
    return np.array([-1 if hint.maximized else 1 for hint in hints], np.int8)


def reversal_costs(hints: list[Hint], may_maximize_costs: bool = False) -> Floats:
    """Return the cost of reversing each column's expected direction. In a tie, the later column is reversed.

    While the columns are in doubt, maximizing a cost would make a front with whatever grows with it.
    """
    costs = _REVERSAL_COSTS if may_maximize_costs else _REVERSAL_COSTS | {False: np.inf}
    return np.array([costs[hint.maximized] - 1e-4 * column for column, hint in enumerate(hints)])


def names_give_directions(choice: Choice, hints: list[Hint]) -> bool:
    """Tell whether some name supports these directions, and none speaks against them."""
    named = [(hints[column].maximized, maximized) for column, maximized in choice]
    return {expected == maximized for expected, maximized in named if expected is not None} == {True}
