"""What calamine does not tell of a sheet. Each kind of workbook has a module that finds it."""

from dataclasses import dataclass, field

from .times import StoredTime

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
