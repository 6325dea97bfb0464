"""Exact linear identities among columns, such as shares that add up to 100.

In the right directions such columns form a front whatever the rows are, so that front says nothing of
which columns are the objectives.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Floats

from ..printable import quoted
from ..tables.columns import Columns
from . import words
from .inference.candidates import sample, varying_columns
from .inference.choices import Choice, columns_of, opposite

_PENALTY = 1e30  # Beside a row with such values, any two columns would seem proportional.
_SPARE_ROWS = 3
_MOST_DIGITS = 6  # Values with more digits may still have been computed in single precision.
_SMALL_COUNT = 1000  # Whole numbers below this are taken to be exact.
_LARGEST_RESIDUAL = 0.03  # of the column's spread; very coarse rounding would excuse anything


class Identity(NamedTuple):
    """The weighted sum of these columns is the same in every row. The last weight is 1."""

    columns: list[int]
    weights: Floats
    total: float

    @property
    def is_a_mixture(self) -> bool:
        """Whether three or more parts make a whole. Otherwise, the last column derives from the others."""
        return len(self.columns) > 2 and bool((self.weights > 0).all())

    def describe(self, columns: Columns) -> str:
        *others, last = (quoted(columns.names[at]) for at in self.columns)
        if np.allclose(self.weights, 1, atol=_LARGEST_RESIDUAL):
            return f"{', '.join(others)} and {last} add up to {self.total:.3g}"
        return f"{last} is a linear function of {' and '.join(others)}"


def identity_behind(front: Choice, columns: Columns, numeric: list[int], values: Floats) -> Identity | None:
    """Return the identity from which a front follows. `values` are those of the `numeric` columns.

    A true front can be linear too, as that of DTLZ1 is. So an identity does not count if its columns are
    all that vary, have no names, or are named like objectives.
    """
    chosen = columns_of(front)
    if not columns.named or not chosen:
        return None
    values, _ = sample(values, None)
    width = len(varying_columns(values))
    values = values[:, [numeric.index(at) for at in chosen]]
    for identity in _identities(chosen, values[(np.abs(values) < _PENALTY).all(axis=1)]):
        tied = tuple(objective for objective in front if objective[0] in identity.columns)
        signs = np.sign(identity.weights) * [-1 if is_maximized else 1 for _, is_maximized in tied]
        if (signs == signs[0]).all() and len(tied) < width and not _are_named_like_objectives(tied, columns):
            return identity
    return None


def _are_named_like_objectives(tied: Choice, columns: Columns) -> bool:
    """`cost` and `mass` are, but not `latency` and `energy` if only one of them is minimized."""
    names = [columns.names[at] for at in columns_of(tied)]
    if all(map(words.says_objective, names)) or len(words.numbered_objectives(names)) == len(names):
        return True
    if {words.family(name).lower() for name in names} in ({letter} for letter in words.LETTERS_OF_RESULTS):
        return True
    as_named = tuple((at, bool(words.is_maximized(columns.names[at]))) for at in columns_of(tied))
    return as_named in (tied, opposite(tied)) and all(
        words.is_maximized(name) is not None or "result" in words.roles_of(name) for name in names
    )


def _identities(columns: list[int], values: Floats) -> Iterator[Identity]:
    """Yield an identity for each column that follows from earlier ones, within the rounding of the values."""
    values = np.unique(values, axis=0)
    independent: list[int] = []
    for place in varying_columns(values):
        if len(values) <= len(independent) + _SPARE_ROWS:
            return
        if _weights(values[:, [*independent, place]]) is None:
            independent.append(place)
            continue
        needed = [*independent, place]
        for other in independent:
            fewer = [each for each in needed if each != other]
            needed = needed if _weights(values[:, fewer]) is None else fewer
        if (weights := _weights(values[:, needed])) is not None:
            total = float(np.median(values[:, needed].sum(axis=1)))
            yield Identity([columns[each] for each in needed], weights, total)


def _weights(values: Floats) -> Floats | None:
    """Fit the last column to the others by least squares. Return `None` unless the fit is exact."""
    if values.shape[1] < 2:
        return None
    sizes = np.abs(values).max(axis=0)
    centred = values / sizes - (values / sizes).mean(axis=0)
    weights = np.append(-np.linalg.lstsq(centred[:, :-1], centred[:, -1], rcond=None)[0], 1)
    residuals = centred @ weights
    rounding = np.array([_last_digit(column) for column in values.T]) / sizes
    rounding[(values == np.floor(values)).all(axis=0) & (sizes < _SMALL_COUNT)] = 0
    is_exact = np.abs(residuals).max() <= rounding @ np.abs(weights) + 10.0**-_MOST_DIGITS
    if not is_exact or residuals.std() > _LARGEST_RESIDUAL * centred[:, -1].std():
        return None
    with np.errstate(over="ignore"):
        return np.asarray(weights * sizes[-1] / sizes)


def _last_digit(column: Floats) -> float:
    """Return the place value of the last digit that is written of a column's largest value.

    >>> _last_digit(np.array([12.25, 3.5, 0.07])), _last_digit(np.array([1230.0, 4.56]))
    (0.01, 10.0)
    """
    numbers = column.tolist()
    enough = (n for n in range(1, _MOST_DIGITS) if all(float(f"{each:.{n}g}") == each for each in numbers))
    return 10.0 ** (int(np.floor(np.log10(np.abs(column).max()))) + 1 - next(enough, _MOST_DIGITS))
