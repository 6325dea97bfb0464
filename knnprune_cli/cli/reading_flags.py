"""The flags that say how to read a file, in every command."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple, get_args

from knnprune.selection.population import Invalid

from ..flag_names import Flag, Short
from ..tables.conditions import parse_condition
from ..tables.options import DEFAULT_MAX_SIZE, Infeasible, ReadOptions, parse_size
from . import values
from .flags import COLUMNS, READING, flag

_INVALID: tuple[Invalid, ...] = get_args(Invalid)
_INFEASIBLE: tuple[Infeasible, ...] = ("keep", "drop")


class ReadingFlags(NamedTuple):
    objectives: Annotated[
        list[str] | None,
        flag(
            COLUMNS,
            f"{Short.OBJECTIVES} {Flag.OBJECTIVES} COLS",
            "Name the objectives. Give names (cost,mass), patterns ('f*'), or positions from 1"
            " (2,4-6,12-). 'auto' looks for columns in which the rows form a front. By default, they are"
            " detected from the file.",
        ),
    ] = None
    maximize: Annotated[
        list[str] | None,
        flag(
            COLUMNS, f"{Flag.MAXIMIZE} COLS", "Maximize these objectives, or 'all', and minimize the others."
        ),
    ] = None
    minimize: Annotated[
        list[str] | None,
        flag(
            COLUMNS, f"{Flag.MINIMIZE} COLS", "Confirm that less is better in these objectives, or in 'all'."
        ),
    ] = None
    log: Annotated[
        list[str] | None,
        flag(COLUMNS, f"{Flag.LOG} COLS", "Use a logarithmic scale for these objectives, or for 'all'."),
    ] = None
    where: Annotated[
        list[str] | None,
        flag(
            COLUMNS,
            f"{Flag.WHERE} CONDITION",
            'Use only the rows that meet a condition, such as "g*<=0" or status==ok. Can be repeated.',
        ),
    ] = None
    infeasible: Annotated[
        str | None,
        flag(
            COLUMNS,
            f"{Flag.INFEASIBLE} RULE",
            "'keep' or 'drop' the rows that violate constraints which the file declares. By default,"
            " they are dropped only with --dominated drop or rank, and with 'stats --cumulative'.",
            _INFEASIBLE,
        ),
    ] = None
    table: Annotated[
        str | None, flag(READING, f"{Flag.TABLE} NAME", "Read this sheet, array, variable or JSON key.")
    ] = None
    transpose: Annotated[bool, flag(READING, Flag.TRANSPOSE, "Read each column as one solution.")] = False
    delimiter: Annotated[
        str | None,
        flag(
            READING,
            f"{Flag.DELIMITER} CHAR",
            "Split lines at this character, or at 'comma', 'semicolon', 'tab', 'pipe' or 'space'.",
        ),
    ] = None
    decimal: Annotated[
        str | None, flag(READING, f"{Flag.DECIMAL} CHAR", "Read numbers with this decimal mark: '.' or ','.")
    ] = None
    encoding: Annotated[
        str | None, flag(READING, f"{Flag.ENCODING} NAME", "Read text in this encoding, such as cp1252.")
    ] = None
    header: Annotated[
        bool | None,
        flag(READING, f"{Flag.HEADER}/{Flag.NO_HEADER}", "Say whether the first row names the columns."),
    ] = None
    skip_rows: Annotated[str, flag(READING, f"{Flag.SKIP_ROWS} N", "Skip the first N lines.")] = "0"
    complete_lines: Annotated[
        bool,
        flag(
            READING,
            Flag.COMPLETE_LINES,
            "Leave out a last line that has no line end, as a running or killed optimizer leaves one.",
        ),
    ] = False
    invalid: Annotated[
        str,
        flag(
            READING,
            f"{Flag.INVALID} RULE",
            "If an objective of a row is missing, infinite or not a number, stop with an 'error'"
            " (default), 'drop' the row, or keep it and take a missing value for the 'worst'.",
            _INVALID,
        ),
    ] = "error"
    max_size: Annotated[
        str | None,
        flag(
            READING,
            f"{Flag.MAX_SIZE} SIZE",
            "Refuse input that expands to more than this, in memory or in a temporary file."
            f" Default: {DEFAULT_MAX_SIZE >> 30}G.",
        ),
    ] = None

    def options(
        self,
        threads: int | None,
        group_by: Sequence[str] | None = None,
        per_set: bool = False,
        dominated: str = "keep",
    ) -> ReadOptions:
        # An infeasible row often dominates all feasible ones, so a front is made without them.
        infeasible: Infeasible = "warn" if dominated == "keep" else "drop"
        if self.infeasible is not None:
            infeasible = values.one_of(Flag.INFEASIBLE, self.infeasible, _INFEASIBLE)
        return ReadOptions(
            objectives=values.columns(self.objectives),
            maximize=values.columns(self.maximize),
            minimize=values.columns(self.minimize),
            log=values.columns(self.log),
            where=tuple(map(parse_condition, self.where or ())),
            infeasible=infeasible,
            table=self.table,
            transpose=self.transpose,
            delimiter=self.delimiter,
            decimal=self.decimal,
            encoding=self.encoding,
            header=self.header,
            skip_rows=values.whole_number(Flag.SKIP_ROWS, self.skip_rows, least=0),
            complete_lines=self.complete_lines,
            invalid=values.one_of(Flag.INVALID, self.invalid, _INVALID),
            max_size=DEFAULT_MAX_SIZE if self.max_size is None else parse_size(self.max_size),
            group_by=values.columns(group_by),
            per_set=per_set,
            threads=threads != 1,
        )
