"""A column of values that need not hold every row, so that a rare key or a large log takes little memory."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence, Sized
from dataclasses import dataclass
from itertools import chain

from .shapes import SAMPLED, sample, sample_step
from .syntax import Value

_CELLS_PER_VALUE, _CELLS_ALWAYS_SPREAD = 16, 100_000


@dataclass
class Cells:
    """The values of a column in some of its rows.

    Either the other rows are null, or there are `weights`, and each other row is like one that is held: it
    has the same keys, lengths and nulls.
    """

    row_count: int
    rows: Sequence[int]
    values: list[Value]
    weights: list[int] | None = None
    """How many rows each value stands for."""

    @classmethod
    def of(cls, values: "list[Value] | Cells") -> "Cells":
        return values if isinstance(values, Cells) else cls(len(values), range(len(values)), values)

    @classmethod
    def stacked(cls, row_count: int, pieces: list[tuple[int, "Cells"]]) -> "Cells":
        """Join pieces of a column, each of which comes with its first row."""
        values = [value for _, piece in pieces for value in piece.values]
        if len(values) == row_count:
            return cls.of(values)
        return cls(row_count, [start + row for start, piece in pieces for row in piece.rows], values)

    @property
    def has_all_rows(self) -> bool:
        return len(self.rows) == self.row_count

    def __getitem__(self, row: int) -> Value:
        at = row if self.has_all_rows else bisect_left(self.rows, row)
        return self.values[at] if at < len(self.rows) and self.rows[at] == row else None

    def in_rows(self, rows: list[int]) -> list[Value]:
        return list(map((self.values if self.has_all_rows else self).__getitem__, rows))

    def with_values(self, values: list[Value]) -> "Cells":
        return Cells(self.row_count, self.rows, values, self.weights)

    def sample(self) -> list[Value]:
        """Return what `sample` would take from all rows."""
        if self.has_all_rows:
            return sample(self.values)
        step = sample_step(self.row_count)
        held = [(row, value) for row, value in zip(self.rows, self.values, strict=True) if value is not None]
        return [value for row, value in held if row % step == 0] or [value for _, value in held[:SAMPLED]]

    def lengths(self, kind: type[Sized]) -> Counter[int]:
        """Count the rows that hold a list, or a dict, of each length above 0."""
        if self.weights is None:
            return Counter(len(value) for value in self.values if type(value) is kind and value)
        counts: Counter[int] = Counter()
        for value, weight in zip(self.values, self.weights, strict=True):
            if type(value) is kind and value:
                counts[len(value)] += weight
        return counts

    def keys(self) -> list[str]:
        """Return the keys of all objects, in order of appearance."""
        return list(dict.fromkeys(chain.from_iterable(value for value in self.values if type(value) is dict)))

    def is_sparse(self, kind: type[Sized], width: int) -> bool:
        """Tell whether spreading the lists, or the dicts, over so many columns leaves most cells empty."""
        if width * self.row_count <= _CELLS_ALWAYS_SPREAD:
            return False
        filled = sum(length * count for length, count in self.lengths(kind).items())
        return width * self.row_count > _CELLS_PER_VALUE * filled

    def members(self, keys: list[str], is_sparse: bool) -> list["Cells"]:
        """Return the column under each key of the objects. A sparse one holds only rows with that key."""
        objects = [value if type(value) is dict else {} for value in self.values]
        if not is_sparse:
            return [self.with_values([each.get(key) for each in objects]) for key in keys]
        holders: dict[str, list[int]] = {key: [] for key in keys}
        for at, each in enumerate(objects):
            for key in each:
                holders[key].append(at)
        return [
            Cells(
                self.row_count,
                [self.rows[at] for at in places],
                [objects[at][key] for at in places],
                self.weights and [self.weights[at] for at in places],
            )
            for key, places in holders.items()
        ]
