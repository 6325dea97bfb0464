"""One input, opened: what every format offers to the rest of the package."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from knnprune.arrays import Floats, Indices

from ..printable import excerpt
from ..remarks import Remark, Tell
from ..storage.loading import Stamp
from ..storage.origin import Origin
from .choice import Candidate
from .columns import Columns


def rounded_to(float_type: np.dtype[Any], number: float) -> float:
    """Round a number as NumPy does before it compares it with an array of that type."""
    with np.errstate(all="ignore"):
        return float(float_type.type(number))


class _InMemory(NamedTuple):
    places: dict[int, int]
    """Where `numbers` has each numeric column."""
    numbers: Floats
    texts: dict[int, tuple[Indices, list[str]]]


class Table(ABC):
    """The data rows of one input. `rows` are ascending 0-based numbers among them."""

    decimal = "."
    """The decimal mark of the numbers that `column` gives as text."""
    float_type: np.dtype[Any] | None = None
    """The type that all its numbers had, if they are text that was made from binary floats."""
    surely_a_table = True
    """False where any bytes would have been taken for rows, so a stray line must not pass as a header."""
    lines_of_prose = 0
    """The `--skip-rows` that leads to the first row, if what was taken as the header seems to be prose."""

    transposed = False
    """Whether its format has acted on `--transpose`. If not, that is done by way of its cells."""
    omits_last_line = False
    """Whether `--complete-lines` has left a line out."""
    last_row_looks_cut = False
    """Whether the last row has no line end, and is shorter than the others lead one to expect."""
    stamp: Stamp | None = None
    """What the file looked like when it was opened."""

    table_name: str | None = None
    """Which of `tables_in_file` this is."""
    document_keys: Collection[str] = ()
    """The keys at the top of the document that holds the table, by which a producer knows its files."""

    footer: Mapping[bytes, bytes] = {}
    """The metadata that an Arrow file holds besides that of its schema."""

    def __init__(self, origin: Origin, format_name: str, row_count: int, columns: Columns) -> None:
        self.origin = origin
        self.format_name = format_name
        self.row_count = row_count
        self.columns = columns
        self.why_unreadable: str | None = None
        """Why the values cannot be trusted. The rows can still be copied, as a companion's are."""
        self.why_objectives_needed: str | None = None
        """Why they can be trusted only if the user names the objectives."""
        self.why_irreplaceable: str | None = None
        """What would be lost if the kept rows replaced this input."""
        self._in_memory: _InMemory | None = None
        self.remarks: list[Remark] = []
        """How it was read. Only its format adds to them, and only while it opens the input."""
        self.remarks_without_objectives: list[Remark] = []
        """The doubts that naming the objectives settles."""

    def numbers(self, columns: Sequence[int], give_up: bool) -> Floats:
        """Return those columns of all rows, with NaN for each cell that is no number.

        With `give_up`, the rows below the first such cell may go unread, and be NaN too.
        """
        if self._in_memory is None or not all(column in self._in_memory.places for column in columns):
            return self.read_numbers(columns, give_up)
        places = [self._in_memory.places[column] for column in columns]
        is_all = places == list(range(len(self._in_memory.places)))
        return self._in_memory.numbers if is_all else self._in_memory.numbers.take(places, axis=1)

    def keep_in_memory(self) -> None:
        """Read all numeric columns now, and any column's texts only once, as many choices will be tried."""
        numeric = [at for at, is_numeric in enumerate(self.columns.numeric) if is_numeric and self.row_count]
        numbers = self.read_numbers(numeric, give_up=False) if numeric else np.empty((self.row_count, 0))
        self._in_memory = _InMemory({column: place for place, column in enumerate(numeric)}, numbers, {})

    @abstractmethod
    def read_numbers(self, columns: Sequence[int], give_up: bool) -> Floats:
        """Get the `numbers` from the input."""

    @abstractmethod
    def column(self, column: int) -> pa.ChunkedArray:
        """Return one column of all rows."""

    def several_columns(self, columns: Sequence[int]) -> Iterable[pa.ChunkedArray]:
        """Return each of those columns, in one pass where the format stores whole rows."""
        return map(self.column, columns)

    @abstractmethod
    def typed_rows(self, rows: Indices, objectives: Sequence[int], tell: Tell) -> pa.Table:
        """Return all columns of some rows, with types, and `tell` of values that those cannot hold."""

    def literal_rows(self, rows: Indices, objectives: Sequence[int], tell: Tell) -> pa.Table:
        """Return the same for a text output, where a text keeps its spelling unless it is an objective."""
        return self.typed_rows(rows, (), tell)

    def distinct_texts(self, column: int) -> tuple[Indices, list[str]]:
        """Return a code for each row's cell in a column, and the text that each code stands for."""
        from .values.spelling import distinct_texts

        known = {} if self._in_memory is None else self._in_memory.texts
        if column not in known:
            known[column] = distinct_texts(self.column(column))
        return known[column]

    def stores_text(self, column: int) -> bool:
        """Tell whether the input declares a column to be text, even if its cells read as numbers."""
        return False

    def rounded_like(self, column: int, number: float) -> float | Floats | None:
        """Return a number as a column of binary floats would store it; `None` for any other column.

        If the rows differ in their precision, there is a value for each.
        """
        return None if self.float_type is None else rounded_to(self.float_type, number)

    def fault(self, row: int, column: int) -> str:
        """Return the message for a cell that is not a finite number."""
        value = self.column(column)[row].as_py()
        problem = "is empty" if value is None else f"{excerpt(str(value))} is not a finite number"
        return self.origin.says(problem, f"{self.place(row)}, {self.columns.cite(column)}")

    def place(self, row: int) -> str:
        """Return a row as messages name it."""
        return f"row {row + 1}"

    def set_starts(self) -> Indices:
        """Return the first row of each set."""
        return np.zeros(min(self.row_count, 1), np.intp)

    def set_keys(self) -> list[str]:
        """Return the key that each set lies under, if the file names its sets."""
        return []

    def tables_in_file(self) -> Sequence[Candidate]:
        """Return every sheet, array, variable or key that `--table` can name. Only `inspect` asks."""
        return ()

    def how_read(self) -> dict[str, str]:
        """Return what was assumed in reading, such as `{"delimiter": "semicolon"}`, for `inspect`."""
        return {}

    def fit_to(self, layouts: Collection[Sequence[str]]) -> None:  # noqa: B027
        """Where `columns` could be laid out in several ways, choose one that merges with these names."""

    def reread_for(self, row_count: int) -> "Table":
        """Return another reading with that many rows, if the content left its rows open; else this one."""
        return self
