"""A set of rows, and the places in its document that hold them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...tables.values.spelling import unique_names
from .syntax import Route, Value

LABELS = "index"
"""What pandas calls the labels of its rows."""

Column = tuple[str, list[Value]]


class Strand(NamedTuple):
    """A list or an object that has an item for each row. To drop a row is to drop it from all strands."""

    route: Route
    steps: Sequence[str] | range
    """The key or the position of each row's item."""


@dataclass
class Grid:
    """One set of rows."""

    strands: list[Strand]
    columns: list[Column]
    extras: list[Column] = field(default_factory=list)
    """Labels, and the lists that travel with the rows. They are objectives only on request."""
    named: bool = True
    row_type: type | None = None
    """`dict` or `list`, if each item of the first strand holds all `columns` of a row."""
    header: Route | None = None
    """The list that names the cells of the rows."""
    misfits: dict[int, str] = field(default_factory=dict)
    """What is wrong with each row that is not like the others."""
    notes: list[str] = field(default_factory=list)

    @property
    def route(self) -> Route:
        return self.strands[0].route

    @property
    def row_count(self) -> int:
        return len(self.strands[0].steps)

    @property
    def fields(self) -> list[Column]:
        return self.columns + self.extras

    def routes(self) -> list[Route]:
        """Return all that belongs to the table."""
        if self.row_type is list and not isinstance(self.strands[0].steps, range):
            return [(*self.route, label) for label in self.strands[0].steps]  # among other members
        return [strand.route for strand in self.strands] + ([self.header] if self.header else [])

    def add_extra(self, name: str, values: list[Value]) -> None:
        self.extras.append((unique_names([*dict(self.fields), name])[-1], values))

    def add_labels(self, labels: Sequence[Value]) -> None:
        """Labels that count from 0 say nothing."""
        if any(label not in (str(at), b"%d" % at) for at, label in enumerate(labels)):
            self.add_extra(LABELS, list(labels))
