"""What is known of an input's columns before their values are read."""

from collections.abc import Callable
from dataclasses import dataclass, field

from knnprune.arrays import Floats, Mask

from ..flag_names import Flag
from ..printable import quoted
from ..storage.origin import Origin

MAX_COLUMNS = 100_000
TRANSPOSE_ADVICE = f"if each column is a solution, use {Flag.TRANSPOSE}"

Violates = Callable[[Floats], Mask]
"""Marks the values that break a constraint."""


@dataclass(repr=False)
class Columns:
    """Each list has an entry for every column. The other fields give columns by their place, from 0."""

    names: list[str]
    numeric: list[bool]
    named: bool = True
    """If not, the names are the 1-based positions."""
    declared: dict[int, bool] = field(default_factory=dict)
    """The columns that the file calls objectives, and whether each is maximized."""
    labels: set[int] = field(default_factory=set)
    """The columns that the file calls row labels."""
    codes: set[int] = field(default_factory=set)
    """The columns whose digits stand for no amount, as those of a bit string do."""
    units: dict[int, str] = field(default_factory=dict)
    """The unit that a column's cells, or a row of units, give it."""
    constraints: dict[int, Violates] = field(default_factory=dict)
    """The columns that the file calls constraints."""
    vectors: dict[str, range] = field(default_factory=dict)
    """The columns over which each list of numbers is spread."""
    bundles: set[str] = field(default_factory=set)
    """The vectors that count as one column unless they are asked for: structs, tensors, list views."""

    @classmethod
    def unnamed(cls, numeric: list[bool]) -> "Columns":
        return cls([str(position + 1) for position in range(len(numeric))], numeric, named=False)

    def add(self, name: str, numeric: bool, length: int | None = None) -> None:
        """Append a column, or one for each element of a list of that length."""
        names = [name] if length is None else element_names(name, length)
        if length is not None:
            self.vectors[name] = range(len(self.names), len(self.names) + length)
        self.names += names
        self.numeric += [numeric] * len(names)

    def positions(self) -> list[range]:
        """Return the columns that each position stands for: one, or all of a bundle."""
        spans = {span.start: span for span in sorted((self.vectors[name] for name in self.bundles), key=len)}
        positions, at = [], 0
        while at < len(self.names):
            positions.append(spans.get(at) or range(at, at + 1))
            at = positions[-1].stop
        return positions

    def position_of(self, column: int) -> int:
        """Return a column's position, from 1."""
        if not self.bundles:
            return column + 1
        return sum(span.start <= column for span in self.positions())

    def cite(self, column: int) -> str:
        """Return a column as messages name it."""
        name = self.names[column]
        return f"column {self.position_of(column)}" + (f" ({quoted(name)})" if self.named and name else "")


def element_names(name: str, length: int) -> list[str]:
    """Return the names under which a list's elements are columns."""
    return [f"{name}_{element + 1}" for element in range(length)]


def check_width(width: int, origin: Origin) -> None:
    """Refuse a table before anything is built for each of its columns."""
    if width > MAX_COLUMNS:
        raise origin.error(f"has {width:,} columns, and the limit is {MAX_COLUMNS:,}; {TRANSPOSE_ADVICE}")
