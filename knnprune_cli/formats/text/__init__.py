"""Delimited text. It takes whatever no other format has claimed."""

from ...storage.loading import Source
from ...tables.options import ReadOptions
from ...tables.table import Table
from .encoding import decode
from .table import TextTable
from .writing import write

__all__ = ["read", "write"]


def read(source: Source, options: ReadOptions) -> Table:
    content, encoding = decode(source, options)
    if options.transpose:
        from .transposing import transposed_text

        return transposed_text(content, encoding, source.origin, options)
    return TextTable(content, encoding, source.origin, options)
