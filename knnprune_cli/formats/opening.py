"""Telling an input's format by its content, so that pipes and odd extensions work."""

import re
from dataclasses import replace
from pathlib import Path

from ..errors import KnnpruneError
from ..flag_names import Command
from ..printable import plural
from ..producers import PRODUCERS
from ..shell import all_files_in
from ..storage.loading import Source, open_source
from ..tables.options import OpenOptions
from ..tables.table import Table
from . import FORMATS
from .format import Format


def open_table(path: str | Path, options: OpenOptions) -> Table:
    """Open an input with the first format that takes it."""
    return read_table(open_source(path, options.max_size, options.opening_flags()), options)


def open_companion(path: str | Path, options: OpenOptions, row_count: int, after_cut: bool = False) -> Table:
    """Open an input that must have so many rows. Under `--transpose` it may lie either way.

    `after_cut` says that the archive's last line was left out, so that the companion may have a row for it.
    """
    from ..tables.choice import SeveralTablesError

    source = open_source(path, options.max_size)
    for transpose in (True, False) if options.transpose else (False,):
        try:
            table = read_table(source, replace(options, transpose=transpose))
        except SeveralTablesError as error:
            advice = "save the companion's table in a separate file"
            raise KnnpruneError(f"{error.problem}; {advice}") from None
        except KnnpruneError:
            if transpose:
                continue
            raise
        # Among words, the count decides whether the first line is a header, so only one count can be right.
        has_spare_row = after_cut and (table.row_count != row_count or not any(table.columns.numeric))
        expected = row_count + has_spare_row
        table = table if table.row_count == expected else table.reread_for(expected)
        if table.row_count == expected:
            table.stamp = source.stamp
            return table
    raise table.origin.error(f"has {plural(table.row_count, 'row')}, but the archive has {row_count:,}")


def read_table(source: Source, options: OpenOptions) -> Table:
    """Do the same with content that is at hand. A pipe can be read again only this way."""
    for candidate in FORMATS:
        if _may_be(source, candidate) and (table := candidate.module().read(source, options)):
            table = _transposed(table, options) if options.transpose and not table.transposed else table
            table.stamp = source.stamp
            table.remarks += filter(None, (producer.explain_names(table, options) for producer in PRODUCERS))
            return table
    files = all_files_in(source.origin.path)
    raise source.origin.error(
        f"is a folder; '{Command.BATCH}' prunes each file in it, and '{Command.PRUNE} {files}' merges them"
    )


def _transposed(table: Table, options: OpenOptions) -> Table:
    from .text.transposing import transposed

    return transposed(table, options)


def _may_be(source: Source, candidate: Format) -> bool:
    if source.is_folder:
        return candidate.reads_folders
    return re.match(candidate.signature, source.head, re.DOTALL) is not None
