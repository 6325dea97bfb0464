"""What calamine does not tell of a sheet. Each kind of workbook has a module that finds it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...errors import KnnpruneError
from ...printable import printable
from ...storage.origin import Origin
from .times import StoredTime, Time

Position = tuple[int, int]
"""A row and a column, from 0."""

UNKNOWN_FORMULA = "=?"
"""Stands for a formula whose text is not at hand."""


@dataclass
class Details:
    errors: dict[Position, str] = field(default_factory=dict)
    uncomputed: dict[Position, str] = field(default_factory=dict)
    """The text of each formula that has no result."""
    doubtful: list[Position] = field(default_factory=list)
    """The formulas whose result may be a placeholder."""
    times: dict[Position, StoredTime | float] = field(default_factory=dict)
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    """The first and the last cell of each merged range."""

    def add_placeholders(self, formulas: dict[Position, str], has_results: bool) -> None:
        """Take the formulas with a result of 0 or "" in a file that a library saved without computing.

        If the program gave the library other results, these may be true ones too.
        """
        if has_results:
            self.doubtful += formulas
        else:
            self.uncomputed |= formulas


class DetailReader:
    """Looks into a workbook beside calamine, and adds each sheet to a `SizeLimit` before calamine loads it.

    calamine loads all sheets of xls and ods as it opens the file, so those are added when this is made.
    """

    has_unplaced_errors = False
    """Whether some cells hold errors such as #DIV/0!, which `details` cannot give."""

    def measure(self, name: str) -> None:
        """Add a sheet that is about to be loaded to the limit."""

    def details(self, name: str, number: int, times: Mapping[Position, Time]) -> Details:
        """`number` counts the sheets from 0, and `times` are the cells that calamine took for times."""
        return Details()


def cite_sheet(name: str) -> str:
    return f"the sheet '{printable(name)}'"


def password_error(origin: Origin) -> KnnpruneError:
    return origin.error("is locked with a password; save a copy without one")
