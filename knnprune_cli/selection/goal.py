"""How many rows to keep, and which may compete for the places."""

from dataclasses import dataclass
from typing import Literal, get_args

Dominated = Literal["keep", "drop", "rank"]
DOMINATED: tuple[Dominated, ...] = get_args(Dominated)


@dataclass(frozen=True)
class Quota:
    """A count of rows or, with `out_of`, a share of them: 2.5% is 25 out of 1,000."""

    count: int
    out_of: int | None = None

    def of(self, rows: int) -> int:
        """Return how many of `rows` to keep. A share rounds to the nearest count, a half up, and not to 0.

        >>> Quota(7).of(5), Quota(10, out_of=100).of(25), Quota(1, out_of=100).of(25)
        (5, 3, 1)
        """
        if self.out_of is None:
            return min(self.count, rows)
        nearest = (2 * rows * self.count + self.out_of) // (2 * self.out_of)
        return min(max(nearest, 1), rows)


@dataclass(frozen=True)
class Goal:
    """The rules that apply before any measure does."""

    quota: Quota | None
    """`None` keeps every row that competes."""
    dominated: Dominated = "keep"
    unique: bool = False
    epsilon: tuple[float, ...] | None = None
    """The sides of the boxes that keep one row each: one for each objective, or one for all."""

    def places(self, rows: int) -> int:
        """Return how many of so many competing rows to keep."""
        return rows if self.quota is None else self.quota.of(rows)
