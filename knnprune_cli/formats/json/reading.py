"""From the bytes of an input to its table."""

from collections import Counter
from pathlib import Path

from ...printable import plural
from ...storage.loading import HEAD_BYTES, Source
from ...storage.origin import Origin
from ...tables.column_specs import listed
from ...tables.options import ReadOptions
from ...tables.table import Table
from ..names import format_named
from ..text.encoding import Encoding, decode
from .grid import Grid
from .layouts import GridReader
from .locating import NO_TABLE, Location, has_a_table, locate
from .neighbours import parallel_lists
from .recognising import begins_like_json, has_rows_outside_brackets, syntax_error, without_remarks
from .sampling import holds_rows, is_list_of, is_one_solution
from .syntax import Document, name_of, parse
from .table import JsonTable
from .transposing import with_turned_matrices


def read(source: Source, options: ReadOptions) -> Table | None:
    origin, named = source.origin, format_named(Path(source.origin.path))
    named_as = named.name if named and named.module_name == "json" else None
    content, encoding = decode(source, options)
    head = str(content.read(0, min(content.size, HEAD_BYTES)), "utf-8", "ignore")
    if not begins_like_json(without_remarks(head) if named_as else head):
        return None
    text = str(content.read(0, content.size), "utf-8")
    try:
        document = parse(text)
    except ValueError as error:
        if options.delimiter or options.skip_rows or (not named_as and has_rows_outside_brackets(text)):
            return None
        raise syntax_error(error, origin) from None
    if options.table is None and _is_one_row(document, named_as):
        document = document.as_one_line()
    return _table_in(document, encoding, origin, options)


def _table_in(document: Document, encoding: Encoding, origin: Origin, options: ReadOptions) -> JsonTable:
    location = locate(document, options.table, origin)
    are_records = any(is_list_of(dict, document.at(route)) for route in location.sets)
    if options.transpose and all(is_list_of(list, document.at(route)) for route in location.sets):
        document = with_turned_matrices(document, location.sets, origin)
    table = JsonTable(document, _grids(GridReader(document, origin, options), location), encoding, origin)
    table.transposed = options.transpose and not are_records
    if options.transpose and are_records and not table.is_all_there_is():
        table.why_irreplaceable = "the data around the rows"
    if not location.has_numbers:
        table.why_unreadable = origin.says(NO_TABLE)
    table.notes += _notes(table, options)
    if document.repeated_keys:
        repeats = f"an object repeats the key {listed(document.repeated_keys)}; the last value counts"
        table.warnings.append(origin.says(repeats))
    return table


def _is_one_row(document: Document, named_as: str | None) -> bool:
    """JSON Lines with one row are JSON too."""
    root = document.root
    if document.is_lines or named_as == "json" or "\n" in document.text.strip():
        return False
    if isinstance(root, list):
        return bool(root) and not holds_rows(root)
    if named_as is None and has_a_table(document):
        return False
    return is_one_solution(root) or not has_a_table(document)


def _grids(reader: GridReader, location: Location) -> list[Grid]:
    sets_in = Counter(route[:-1] for route in location.sets)
    grids = []
    for route in location.sets:
        if isinstance(reader.document.at(route), dict):
            grids.append(reader.of_members(route))
        elif location.beside is not None or sets_in[route[:-1]] > 1:
            grids.append(reader.of_lists(route, location.beside or []))
        else:
            grids.append(reader.of_lists(route, parallel_lists(reader.document, route)))
    return grids


def _notes(table: JsonTable, options: ReadOptions) -> list[str]:
    first = table.grids[0]
    notes = list(first.notes)
    if not table.is_all_there_is() and (options.table is None or len(first.strands) > 1):
        more = f" and {plural(len(table.grids) - 1, 'more set')}" if len(table.grids) > 1 else ""
        notes.append(f"rows from {listed([name_of(strand.route) for strand in first.strands])}{more}")
    if table.encoding.guessed:
        notes.append(f"not UTF-8, so read as {table.encoding.name} (see --encoding)")
    return [table.origin.says(note) for note in notes]
