"""The flags that say how to read a file, in every command."""

from typing import Annotated, NamedTuple, get_args

from ..tables.conditions import parse_condition
from ..tables.options import DEFAULT_MAX_SIZE, DirectionFlags, Infeasible, Invalid, ReadOptions, parse_size
from . import values
from .flags import COLUMNS, READING, flag

_INVALID: tuple[Invalid, ...] = get_args(Invalid)
_INFEASIBLE: tuple[Infeasible, ...] = ("keep", "drop")


class ReadingFlags(NamedTuple):
    objectives: Annotated[
        list[str] | None,
        flag(
            COLUMNS,
            "-c --objectives COLS",
            "The objectives, by name, glob, position from 1 or range: cost,mass or 'f*' or 4-6 or 12-."
            " auto: those in which the rows form a front. Default: told from the file.",
        ),
    ] = None
    maximize: Annotated[
        list[str] | None,
        flag(COLUMNS, "--maximize COLS", "The objectives where more is better, or 'all'. No value changes."),
    ] = None
    minimize: Annotated[
        list[str] | None,
        flag(COLUMNS, "--minimize COLS", "Confirm that less is better in these objectives, or in 'all'."),
    ] = None
    log: Annotated[
        list[str] | None,
        flag(COLUMNS, "--log COLS", "Space these objectives, or 'all', by logarithm."),
    ] = None
    where: Annotated[
        list[str] | None,
        flag(
            COLUMNS,
            "--where CONDITION",
            "Only rows that pass: 'g*<=0', 'ok==true'. Repeatable.",
        ),
    ] = None
    infeasible: Annotated[
        str | None,
        flag(
            COLUMNS,
            "--infeasible RULE",
            "keep or drop rows that break declared constraints."
            " Default: drop with --dominated drop or rank, and with --cumulative.",
            _INFEASIBLE,
        ),
    ] = None
    table: Annotated[
        str | None, flag(READING, "--table NAME", "The sheet, array, variable or JSON key to read.")
    ] = None
    transpose: Annotated[bool, flag(READING, "--transpose", "The file has a solution per column.")] = False
    delimiter: Annotated[
        str | None,
        flag(READING, "--delimiter CHAR", "One character, or comma, semicolon, tab, pipe or space."),
    ] = None
    decimal: Annotated[str | None, flag(READING, "--decimal CHAR", "The decimal mark: '.' or ','.")] = None
    encoding: Annotated[str | None, flag(READING, "--encoding NAME", "Such as utf-8 or cp1252.")] = None
    header: Annotated[
        bool | None, flag(READING, "--header/--no-header", "Whether the first row names the columns.")
    ] = None
    skip_rows: Annotated[str, flag(READING, "--skip-rows N", "Pass over the first N lines.")] = "0"
    invalid: Annotated[
        str,
        flag(
            READING,
            "--invalid RULE",
            "error (default) or drop, for a row with a missing, infinite or non-numeric objective.",
            _INVALID,
        ),
    ] = "error"
    max_size: Annotated[
        str | None,
        flag(READING, "--max-size SIZE", f"Limit on decompressed input. Default: {DEFAULT_MAX_SIZE >> 30}G."),
    ] = None

    def options(
        self, threads: int | None, group_by: str | None = None, dominated: str = "keep"
    ) -> ReadOptions:
        # An infeasible row often dominates all feasible ones, so a front is made without them.
        infeasible: Infeasible = "warn" if dominated == "keep" else "drop"
        if self.infeasible is not None:
            infeasible = values.one_of("--infeasible", self.infeasible, _INFEASIBLE)
        return ReadOptions(
            objectives=values.columns(self.objectives),
            directions=DirectionFlags(values.columns(self.maximize), values.columns(self.minimize)),
            log=values.columns(self.log),
            where=tuple(map(parse_condition, self.where or ())),
            infeasible=infeasible,
            table=self.table,
            transpose=self.transpose,
            delimiter=self.delimiter,
            decimal=self.decimal,
            encoding=self.encoding,
            header=self.header,
            skip_rows=values.whole_number("--skip-rows", self.skip_rows, least=0),
            invalid=values.one_of("--invalid", self.invalid, _INVALID),
            max_size=DEFAULT_MAX_SIZE if self.max_size is None else parse_size(self.max_size),
            group_by=group_by,
            threads=threads != 1,
        )
