"""Shell completion of a file's own column and table names. It is quick, and silent on any failure."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import typer

from ..flag_names import Flag
from ..formats import BY_EXTENSION
from ..formats.opening import read_table
from ..storage.loading import Source, open_source
from ..tables.choice import SeveralTablesError
from ..tables.column_specs import resolve, spell
from ..tables.options import ReadOptions
from ..tables.table import Table
from .reading_flags import ReadingFlags

_HEAD_BYTES = 1 << 18
_MOST_BYTES = 16 << 20
_READ_LAZILY = ("parquet", "npy")
_AMONG_OBJECTIVES = (Flag.MAXIMIZE, Flag.MINIMIZE, Flag.LOG)
# Typer hands a completion to zsh as code, and to bash unquoted.
_UNSAFE = re.compile(r"""[\\"'`$]""")
_SPECIAL_TO_BASH = re.compile(r"[^\w.,+/@%=:-]")


def complete(flag: str, context: typer.Context, incomplete: str) -> list[str]:
    """Return what may follow `--table`, or a flag that takes COLS."""
    try:
        names = _table_names(context) if flag == Flag.TABLE else _column_lists(flag, context, incomplete)
        offered = [name for name in dict.fromkeys(names) if name.isprintable() and not _UNSAFE.search(name)]
    except Exception:  # A message would land in the middle of the line that is being typed.
        return []
    is_bash = os.environ.get("_KNNPRUNE_COMPLETE", "").endswith("bash")
    return [_SPECIAL_TO_BASH.sub(r"\\\g<0>", name) for name in offered] if is_bash else offered


def _table_names(context: typer.Context) -> list[str]:
    try:
        tables = _open(context, replace(_options(context), table=None)).tables_in_file()
    except SeveralTablesError as error:
        tables = error.candidates
    return [each.name for each in tables]


def _column_lists(flag: str, context: typer.Context, incomplete: str) -> Iterable[str]:
    """Return the list that has been typed so far, continued by each column that it lacks."""
    options = _options(context)
    try:
        table = _open(context, options)
    except SeveralTablesError as error:
        table = _open(context, replace(options, table=error.candidates[0].name))
    columns, keywords = table.columns, {Flag.OBJECTIVES: ["auto"], Flag.GROUP_BY: []}.get(flag, ["all"])
    offered = [at for at, numeric in enumerate(columns.numeric) if numeric or flag == Flag.GROUP_BY]
    if flag in _AMONG_OBJECTIVES and options.objectives not in (None, "auto"):
        offered = resolve(options.objectives or "", columns, flag, table.origin)
    typed, comma, _ = incomplete.rpartition(",")
    terms = [spell([at], columns) for at in offered] + ([] if comma else keywords)
    return (typed + comma + term for term in terms if term not in typed.split(","))


def _options(context: typer.Context) -> ReadOptions:
    given: dict[str, Any] = {name: context.params.get(name) for name in ReadingFlags._fields}
    return ReadingFlags(**{name: value for name, value in given.items() if value is not None}).options(None)


def _open(context: typer.Context, options: ReadOptions) -> Table:
    """Open the first file on the line, but never a pipe, and of a large text only its first lines."""
    # While a flag lacks its value, the parser leaves the files among the unparsed arguments.
    parsed = context.params.get("files") or [context.params.get("file") or ""]
    paths = (os.path.expandvars(os.path.expanduser(word)) for word in (*parsed, *context.args) if word != "-")
    source = open_source(
        next(path for path in paths if os.path.isfile(path) or os.path.isdir(path)), _MOST_BYTES
    )
    known = BY_EXTENSION.get(Path(source.origin.path).suffix.lower())
    if known and known.text == "lines" and source.size > _HEAD_BYTES and not options.transpose:
        head = source.read(0, _HEAD_BYTES)
        source = Source(source.origin, head[: head.rindex(b"\n") + 1])
    if not (known and known.name in _READ_LAZILY):
        source.origin.check_size(source.size, _MOST_BYTES)
    return read_table(source, options)
