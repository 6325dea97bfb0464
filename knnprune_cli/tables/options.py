"""What a user can tell the reader."""

import re
from dataclasses import dataclass
from typing import Literal

from knnprune.selection.population import Invalid

from ..errors import UsageError
from ..flag_names import Flag
from ..printable import quoted
from .conditions import Condition

Infeasible = Literal["warn", "keep", "drop"]

DEFAULT_MAX_SIZE = 2 * 2**30
BLANKS = " "
"""The delimiter that stands for runs of spaces and tabs."""

_DELIMITER_NAMES = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "pipe": "|", "space": BLANKS}


@dataclass(frozen=True, kw_only=True)
class OpenOptions:
    """The flags for opening a file, which are all that a format gets. `None` leaves a matter to detection."""

    table: str | None = None
    transpose: bool = False
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: bool | None = None
    skip_rows: int = 0
    complete_lines: bool = False
    max_size: int = DEFAULT_MAX_SIZE
    threads: bool = True

    def __post_init__(self) -> None:
        if self.delimiter is not None:
            object.__setattr__(self, "delimiter", _parse_delimiter(self.delimiter))
        if self.decimal not in (None, ".", ","):
            raise UsageError(f"{Flag.DECIMAL} takes '.' or ','")
        if self.skip_rows < 0:
            raise UsageError(f"{Flag.SKIP_ROWS} cannot be negative")
        if self.complete_lines and self.transpose:
            raise UsageError(
                f"{Flag.COMPLETE_LINES} cannot be used with {Flag.TRANSPOSE}, under which a line is a column"
            )
        if self.encoding is not None:
            try:
                "0".encode(self.encoding)
            except (LookupError, ValueError):
                raise UsageError(
                    f"{Flag.ENCODING}: {quoted(self.encoding)} is not a known encoding"
                ) from None

    def opening_flags(self) -> tuple[str, ...]:
        """Return the arguments with which another command would open the file in the same way.

        >>> OpenOptions(delimiter="tab", header=False).opening_flags()
        ('--delimiter', 'tab', '--no-header')
        """
        delimiter = next((name for name, sign in _DELIMITER_NAMES.items() if sign == self.delimiter), None)
        values = {
            Flag.TABLE: self.table,
            Flag.DELIMITER: delimiter or self.delimiter,
            Flag.DECIMAL: self.decimal,
            Flag.ENCODING: self.encoding,
            Flag.SKIP_ROWS: self.skip_rows or None,
            Flag.MAX_SIZE: None if self.max_size == DEFAULT_MAX_SIZE else self.max_size,
        }
        switches = {
            Flag.TRANSPOSE: self.transpose,
            Flag.COMPLETE_LINES: self.complete_lines,
            Flag.HEADER: self.header,
            Flag.NO_HEADER: self.header is False,
        }
        return (
            *(word for flag, value in values.items() if value is not None for word in (flag, str(value))),
            *(flag for flag, is_given in switches.items() if is_given),
        )

    def cited_terms(self) -> set[str]:
        """Return the words by which other flags refer to columns, and `COLS=VALUE` for each condition.

        They matter only where a name can mean two things, as in the files of Optuna.
        """
        return set()


@dataclass(frozen=True, kw_only=True)
class ReadOptions(OpenOptions):
    """With the flags on columns and rows, as typed. `inputs/request.py` resolves them."""

    objectives: str | None = None
    maximize: str | None = None
    minimize: str | None = None
    log: str | None = None
    where: tuple[Condition, ...] = ()
    where_is_optional: bool = False
    """Whether a condition on columns that the file lacks is passed over, as for a reference front."""
    infeasible: Infeasible = "warn"
    invalid: Invalid = "error"
    group_by: str | None = None
    per_set: bool = False

    def cited_terms(self) -> set[str]:
        specs = [self.objectives, self.maximize, self.minimize, self.log, self.group_by]
        specs += (condition.columns for condition in self.where)
        tests = {f"{condition.columns}={condition.value}" for condition in self.where}
        return tests | {term for spec in specs if spec for term in spec.split(",")}


def _parse_delimiter(text: str) -> str:
    delimiter = _DELIMITER_NAMES.get(text.lower(), text)
    if len(delimiter) != 1 or not delimiter.isascii() or delimiter.isalnum() or delimiter in '\0\r\n".+-':
        raise UsageError(
            f"{Flag.DELIMITER} takes comma, semicolon, tab, pipe, space or one ASCII sign, not {quoted(text)}"
        )
    return delimiter


def parse_size(text: str) -> int:
    """Return the bytes in a size with an optional binary unit.

    >>> parse_size("1.5K"), parse_size("8GiB")
    (1536, 8589934592)
    """
    match = re.fullmatch(r"(\d{1,18}(?:\.\d+)?) *(?:([KMGT])I?)?B?", text.strip().upper())
    if not match:
        raise UsageError(f"{Flag.MAX_SIZE} takes a size such as 500M or 8G, not {quoted(text)}")
    return int(float(match[1]) * (1 << 10 * " KMGT".index(match[2] or " ")))
