"""The delimiter, the decimal mark and the numeric columns, told from a sample of lines."""

from collections import Counter
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from ...flag_names import Flag
from ...printable import excerpt, quoted
from ...tables.columns import MAX_COLUMNS
from ...tables.options import BLANKS
from ...tables.values.cells import is_gap, is_number, means_number, numbers_among
from ...tables.values.notation import (
    OTHER_MARK,
    Notation,
    find_notation,
    may_hide_thousands,
    proven_decimal,
    reads_either_way,
    undressed,
)
from .splitting import filled, split

_CANDIDATES = ("\t", ";", "|", ",", BLANKS)  # of two that fit alike, the earlier wins


class Dialect(NamedTuple):
    """How a table's rows are spelled."""

    delimiter: str
    decimal: str
    numeric: list[bool]
    """For each cell of a row, whether its column holds numbers."""
    filled: int
    """The cells of a row, less the empty ones that trailing delimiters leave."""
    fortran: bool
    doubt: str | None
    notations: dict[int, Notation]
    """For each column whose numbers are not plain."""
    warning: str | None

    @property
    def width(self) -> int:
        return len(self.numeric)

    def notation(self, column: int) -> Notation:
        return self.notations.get(column) or Notation(self.decimal)

    def fits(self, cells: list[str]) -> bool:
        return self.filled <= len(cells) and filled(cells) <= self.width

    def under_numbers(self, cells: list[str]) -> list[str]:
        """Return those of a line's cells that stand in numeric columns."""
        return [cell for cell, numeric in zip(cells, self.numeric, strict=False) if numeric]


class _Reading:
    """The sample under one delimiter. Its `rows` are the lines that look most like the table's."""

    def __init__(self, sample: list[str], delimiter: str) -> None:
        self.delimiter = delimiter
        lines = [split(line, delimiter)[: MAX_COLUMNS + 1] for line in sample]
        distinct = set(chain(*lines))
        self.number_cells = numbers_among(distinct)
        self.dressed_cells = set(filter(means_number, distinct - self.number_cells))
        meant = self.number_cells | self.dressed_cells
        counts = [sum(map(meant.__contains__, cells)) for cells in lines]
        self.numbers = min(max(counts, default=0), 2)
        likely = [(cells, count) for cells, count in zip(lines, counts, strict=True) if count >= self.numbers]
        votes, all_votes = Counter(len(cells) for cells, _ in likely), Counter(map(len, lines))
        self.width = max(votes, key=lambda width: (votes[width], all_votes[width], width), default=0)
        self.rows = [cells for cells, _ in likely if len(cells) == self.width]
        self.filled = max(map(filled, self.rows), default=0)
        self.has_header = any(
            not count and self.filled <= len(cells) and filled(cells) <= self.width
            for cells, count in zip(lines, counts, strict=True)
        )
        words = sum(self.width - cells.count("") - n for cells, n in likely if len(cells) == self.width)
        self.words_per_row = round(words / max(len(self.rows), 1))
        self.has_decimal_commas = sum("," in cell for cell in self.number_cells) * 2 > len(self.number_cells)

    @cached_property
    def fully_marked(self) -> set[str]:
        """The decimal marks of the numbers that have both marks, as `1.250,5` has."""
        numbers = filter(None, map(undressed, self.dressed_cells))
        marks = (proven_decimal(number.digits) for number in numbers if {".", ","} <= set(number.digits))
        return set(filter(None, marks))

    def may_need_notation(self, column: tuple[str, ...], decimal: str) -> bool:
        if self.number_cells.issuperset(column):
            return OTHER_MARK[decimal] in "".join(column)
        return not (self.dressed_cells.isdisjoint(column) and self.number_cells.isdisjoint(column))

    def cells(self) -> list[str]:
        return [cell for row in self.rows for cell in row if cell]


def detect_dialect(sample: list[str], delimiter: str | None, decimal: str | None) -> Dialect:
    """Settle what the user left open."""
    reading, doubt = (_Reading(sample, delimiter), None) if delimiter else _choose_delimiter(sample, decimal)
    numbers = [cell for cell in reading.cells() if cell in reading.number_cells]
    given = decimal is not None
    if decimal is None:
        decimal, decimal_doubt = _choose_decimal(numbers, reading)
        doubt = doubt or decimal_doubt
    columns = list(zip(*reading.rows, strict=True))
    numeric = [reading.number_cells.issuperset(column) or _is_numeric(column) for column in columns]
    fortran = "d" in "".join(numbers).lower()
    proven = decimal in reading.fully_marked or any(_proves(cell, decimal) for cell in numbers)
    comma_is_free = reading.delimiter in ";\t"
    notations = {
        at: find_notation(column, decimal, proven, given, comma_is_free)
        for at, column in enumerate(columns)
        if reading.may_need_notation(column, decimal)
    }
    notations = {at: notation for at, notation in notations.items() if notation != Notation(decimal)}
    is_assumed = comma_is_free and decimal == "." and not (proven or given)
    warning = _thousands_warning(columns) if is_assumed else None
    return Dialect(reading.delimiter, decimal, numeric, reading.filled, fortran, doubt, notations, warning)


def _thousands_warning(columns: list[tuple[str, ...]]) -> str | None:
    for column in filter(may_hide_thousands, columns):
        cell = next(cell for cell in column if "." in cell and is_number(cell))
        return f"{excerpt(cell)} is read as {float(cell):g}; if '.' separates thousands, use {Flag.DECIMAL} ,"
    return None


def _choose_delimiter(sample: list[str], decimal: str | None) -> tuple[_Reading, str | None]:
    text = "".join(sample)
    present = [mark for mark in _CANDIDATES if mark in text or (mark == BLANKS and "\t" in text)]
    if decimal == "," and '"' not in text:
        present = [mark for mark in present if mark != ","]
    readings = [reading for mark in present if (reading := _Reading(sample, mark)).width > 1]
    if not readings:
        return _Reading(sample, ";" if decimal == "," else ","), None
    most_rows = max((reading.numbers, len(reading.rows)) for reading in readings)[1]

    def merit(reading: _Reading) -> tuple[int, bool, bool, bool, int]:
        regular = len(reading.rows) >= 0.75 * most_rows  # a few bad rows must not tip the choice
        return (
            reading.numbers,
            regular,
            reading.has_header,
            reading.has_decimal_commas,
            -reading.words_per_row,
        )

    best = max(readings, key=lambda reading: (merit(reading), len(reading.rows)))
    for other in readings:
        tied = merit(other) == merit(best) and len(other.rows) == len(best.rows)
        if tied and best.numbers and best.words_per_row and other is not best and best.delimiter != "\t":
            marks = f"{quoted(best.delimiter)} or by {quoted(other.delimiter)}"
            return best, f"cells could be separated by {marks}; choose one with {Flag.DELIMITER}"
    return best, None


def _proves(number: str, decimal: str) -> bool:
    return proven_decimal(number.lstrip("+-")) == decimal


def _choose_decimal(numbers: list[str], reading: _Reading) -> tuple[str, str | None]:
    commas, points = ([cell for cell in numbers if mark in cell] for mark in ",.")
    doubtful_commas, doubtful_points = (
        all(reads_either_way(cell.lstrip("+-")) for cell in cells) for cells in (commas, points)
    )
    if doubtful_commas and doubtful_points and len(reading.fully_marked) == 1:
        return next(iter(reading.fully_marked)), None
    # Between semicolons, 9,5 makes a thousand of 1.250, and 9.5 one of 1,250.
    if reading.delimiter == ";" and commas and points and doubtful_commas != doubtful_points:
        return "," if doubtful_points else ".", None
    if len(commas) <= len(points):
        return ".", None
    if reading.delimiter != ";" and doubtful_commas:
        if points:
            return ".", None
        return (
            ".",
            f"the comma in {excerpt(commas[0])} could mark decimals or thousands; choose with {Flag.DECIMAL}",
        )
    return ",", None


def _is_numeric(column: tuple[str, ...]) -> bool:
    """Vote, so that a few bad cells are errors in a numeric column and do not turn it into text."""
    cells = [cell for cell in column if not is_gap(cell)]
    # Bad cells repeat one word ("failed"), and may then outnumber the good ones.
    words = {cell for cell in cells if not means_number(cell)}
    numbers = sum(cell not in words for cell in cells)
    return numbers > 0 and (2 * numbers >= len(cells) or len(set(cells)) > 3 * len(words))
