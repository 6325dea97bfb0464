"""What a sample of rows shows of each candidate for the objectives. The features are built on this."""

from functools import cached_property

import numpy as np

from knnprune.arrays import Floats, Mask
from knnprune.kernel.pairs import Pairs

from .choices import Signs
from .correlations import (
    correlations_of,
    covariances_of,
    lie_on_a_surface,
    powers_of,
    scaled_by_largest,
    share_of,
)
from .hints import Hint

_FREED_PER_DOMINATED = 3
_DWARFING_SHARE = 0.9
_SPARE_ROWS, _AMPLE_SPARE_ROWS = 3, 15
_RIDGE = 1e-6
_ROUNDING = 1e-14


class Candidates:
    """Sets of a table's columns that form a front, with their statistics.

    A vector has an entry for each candidate, and a matrix has a row for each, unless it is said to be by
    column. A column *frees* the rows that would be dominated without it.
    """

    def __init__(self, values: Floats, hints: list[Hint], pairs: Pairs, signs: Signs) -> None:
        """Take `values` (rows, columns) with no constant column, and `signs` (candidates, columns)."""
        self.values, self.hints, self.signs = values, hints, signs
        self.width = len(hints)
        self.taken: Mask = signs != 0
        self.sizes = self.taken.sum(axis=1)
        self.has_all_columns: Mask = self.sizes == self.width
        self.distinct, self.dominated, self._freed, self._freed_by_two = pairs.survey(signs)
        self._rank_correlations = correlations_of(pairs.ranks.T.astype(float))

    def has_two_of_a_kind(self, are_alike: Mask) -> Mask:
        """Tell whether a candidate has two like columns, by a matrix in which each is like itself."""
        return np.asarray(((self.taken @ are_alike.astype(float) > 1) & self.taken).any(axis=1))

    @cached_property
    def redundant(self) -> Mask:
        """The columns that keep no row from being dominated, or hardly more than are."""
        return self.taken & (self._freed <= _FREED_PER_DOMINATED * self.dominated[:, None])

    @cached_property
    def significance(self) -> Floats:
        """How unlikely it is that chance leaves so few rows dominated, as -log2 of a p-value.

        Any column frees a share of the dominated rows. If 40 are dominated with two columns fewer and 10
        with one fewer, chance would leave 2.5, and it is no great significance to find none. The p-value is
        the Chernoff bound on the lower tail of a Poisson distribution with that mean.
        """
        left = self.dominated
        one_fewer = left + self._freed.sum(axis=1) / self.sizes
        two_fewer = left + self._freed_by_two.sum(axis=1) / self.sizes
        expected = np.maximum(one_fewer**2 / np.maximum(two_fewer, 1), left + _ROUNDING)
        poisson_tail = expected - left - left * np.log(expected / np.maximum(left, 1))
        return np.asarray(np.maximum(poisson_tail / np.log(2), 0))

    @cached_property
    def roughness(self) -> Floats:
        """How much the sum of a row's values, squares or roots varies: 0 on a plane or a sphere.

        It is 1 for unrelated columns, and also where two dwarf the others, as the sum says nothing of those.
        """
        of_powers = [covariances_of(powers) for powers in powers_of(self.values / np.abs(self.values).max())]
        variances = np.sort(self.taken * of_powers[0].diagonal(), axis=1)
        is_dwarfed = variances[:, -2:].sum(axis=1) > _DWARFING_SHARE * variances.sum(axis=1)
        return np.where(is_dwarfed, 1, np.min([self._variance_of_sum(each) for each in of_powers], axis=0))

    @cached_property
    def is_surface_in_all_columns(self) -> Mask:
        """Whether it has all the columns, and they lie on a plane or a sphere once they are scaled."""
        wholes = self.signs[self.has_all_columns]
        return self.has_all_columns & any(lie_on_a_surface(self.values * signs) for signs in wholes)

    @cached_property
    def correlations(self) -> Floats:
        """By column and column."""
        return correlations_of(self.values)

    @cached_property
    def independence(self) -> Floats:
        """By column: 1 if the others say next to nothing of it, and 0 if they explain half of it.

        The objectives of a front determine each other. This is measured by the variance inflation factor, and
        counts for less with few rows, where any columns seem to determine each other.
        """
        rows = len(self.values)
        if (spare := rows - self.width) < _SPARE_ROWS:
            return np.zeros(self.width)
        of_powers = map(correlations_of, powers_of(scaled_by_largest(self.values)))
        inverses = np.linalg.inv(
            np.array([self._rank_correlations, *of_powers]) + _RIDGE * np.eye(self.width)
        )
        inflation = inverses.diagonal(axis1=1, axis2=2).max(axis=0)
        unexplained: Floats = (rows - 1) / spare / inflation
        return np.interp(unexplained, (0.5, 0.9), (0, 1)) * min(1, spare / _AMPLE_SPARE_ROWS)

    @cached_property
    def range_overlaps(self) -> Floats:
        """By pair of adjacent columns: the share of their joint range that both cover."""
        lows, highs = self.values.min(axis=0) / 2, self.values.max(axis=0) / 2  # halved against overflow
        common = np.minimum(highs[1:], highs[:-1]) - np.maximum(lows[1:], lows[:-1])
        joint = np.maximum(highs[1:], highs[:-1]) - np.minimum(lows[1:], lows[:-1])
        return share_of(np.maximum(common, 0), joint)

    def _variance_of_sum(self, covariances: Floats) -> Floats:
        """Return it as a share of what unrelated columns would give."""
        variances = ((self.signs @ covariances) * self.signs).sum(axis=1)
        return np.maximum(share_of(variances, self.taken @ covariances.diagonal()), _ROUNDING)
