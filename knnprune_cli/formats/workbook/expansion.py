"""What a workbook's sheets expand to, counted before calamine expands them.

A sheet is held as a full rectangle, and each cell gets its own copy of a shared or repeated text. So a file
of a few hundred bytes can ask for gigabytes, and calamine ends the process if it cannot have them.
"""

from typing import NamedTuple

from ...errors import KnnpruneError
from ...flag_names import Flag
from ...storage.origin import Origin

BYTES_PER_CELL = 32
_COPIES_OF_TEXT = 2  # in the cells, and in the lines that they are spelled as
_MIB = 2**20

# A workbook that is this small once expanded, or that grows no more than this, is ordinary.
_ORDINARY_BYTES, _ORDINARY_GROWTH = 256 * _MIB, 100
_SHARE_OF_MAX_SIZE = 8
"""Any other may take only an eighth of --max-size, which by default is `_ORDINARY_BYTES`."""


class Extent(NamedTuple):
    """How far a sheet's filled cells reach. Rows and columns count from 1."""

    last_row: int
    first_column: int
    last_column: int
    text_bytes: int
    """The text that the file stores once for many cells, counted for each of them."""

    @property
    def cell_count(self) -> int:
        return self.last_row * (self.last_column + 1 - self.first_column)


class SizeLimit:
    """Adds up what the sheets of one workbook take, and refuses the one that goes over the limit."""

    def __init__(self, origin: Origin, file_size: int, max_size: int) -> None:
        self.origin, self._max_size = origin, max_size
        self._ordinary = max(_ORDINARY_BYTES, _ORDINARY_GROWTH * file_size)
        self._taken = 0

    def check_unpacked(self, size: int) -> None:
        self._check(size, "its XML has that size")

    def add_sheet(self, sheet: str, extent: Extent, copies: int = 1) -> None:
        """`sheet` is the sheet as messages name it. Of xls and ods, calamine holds two `copies`."""
        of_cells, of_text = extent.cell_count * BYTES_PER_CELL, extent.text_bytes * _COPIES_OF_TEXT
        if of_text > of_cells:
            cause = f"{sheet} repeats long texts in many cells"
        else:
            cause = f"{sheet} reaches to row {extent.last_row:,} and column {_letters(extent.last_column)}"
        self.add(copies * (of_cells + of_text), cause)

    def add(self, size: int, cause: str) -> None:
        self._check(self._taken + size, cause + ", beside the sheets before it" * (self._taken > size))
        self._taken += size

    def _check(self, size: int, cause: str) -> None:
        needed = size if size <= self._ordinary else size * _SHARE_OF_MAX_SIZE
        if needed > self._max_size:
            raise self._refusal(size, cause, needed)

    def _refusal(self, size: int, cause: str, needed: int) -> KnnpruneError:
        limit = min(self._max_size, max(self._ordinary, self._max_size // _SHARE_OF_MAX_SIZE))
        flag = f"{-(-needed // _MIB)}M" if needed < 1024 * _MIB else f"{-(-needed // (1024 * _MIB))}G"
        return self.origin.error(
            f"would expand to {_amount(size)} or more, as {cause}, and the limit for this workbook is "
            f"{_amount(limit)}; if you have enough memory, {Flag.MAX_SIZE} {flag} raises the limit"
        )


def _amount(size: int) -> str:
    return f"{size:,} bytes" if size < 10 * _MIB else f"{size // _MIB:,} MiB"


def _letters(column: int) -> str:
    """
    >>> _letters(26), _letters(16384)
    ('Z', 'XFD')
    """
    return _letters((column - 1) // 26) + chr(ord("A") + (column - 1) % 26) if column > 0 else ""
