"""From the bytes of an input to its table, unless it is a table of text that merely begins like JSON."""

import json
import re
from collections import Counter
from pathlib import Path

from ...errors import KnnpruneError
from ...flag_names import Flag
from ...printable import plural, quoted
from ...producers import PRODUCERS
from ...remarks import Remark
from ...storage.loading import HEAD_BYTES, Source
from ...storage.origin import Origin
from ...tables.column_specs import listed
from ...tables.options import OpenOptions
from ...tables.table import Table
from ..names import format_named
from ..text.blocks import BLOCK_BYTES
from ..text.content import Content
from ..text.encoding import Encoding, decode
from ..text.last_line import CUT_OFF, UnendedLine, unended_line
from .editing import Editor
from .layouts import LayoutReader, RowSet, parallel_lists
from .locating import NO_TABLE, Location, has_a_table, locate
from .shapes import holds_rows, is_list_of, is_one_solution
from .syntax import STRING, Document, KeyPath, Value, dump, name_of, parse
from .table import JsonTable

LEAST_BYTES_IN_TWO_PASSES = 1 << 18
"""A smaller file of JSON Lines is parsed in less time than the code for two passes takes to load."""

_SAMPLED_CHARACTERS = 1 << 20
_TWO_RECORDS = re.compile(rb"\s*\{.*\}[ \t\r]*\n\s*\{")
_TOKEN = re.compile(rf"{STRING}|[\[\]{{}}()]|\r\n?|\n|\d[\d.]*")
_START = re.compile(
    r"""\s*(?: \[ \s* (?: [-\d\[\]{"'(] | /[/*] | (?:true|false|null|NaN|Infinity)\b | $ )
             | \{ \s* (?: ["'}] | /[/*] | \w+\s*: | $ ) )""",
    re.VERBOSE,
)
# NumPy prints numbers with only blanks between them, and whole ones as `7.`.
_NUMPY_ROW = re.compile(r"\s*\[+[-+\w., \t]*?(?:[\d.][ \t]+[-+\dni]|\d\.(?!\d))")
_COMMENTS = re.compile(r"(?:\s*(?:#|//|/\*|```).*\n)*")


def read(source: Source, options: OpenOptions) -> Table | None:
    cut = _cut_record(source, options)
    if cut is None:
        return _read(source, options, source.size)
    if not options.complete_lines:
        raise _cut_error(cut, decode(source, options, cut.start)[0], source.origin)
    if table := _read(source, options, cut.start):
        cut.record_in(table)
    return table


def _cut_record(source: Source, options: OpenOptions) -> UnendedLine | None:
    """Return a last line that starts like the whole record above it, and is not whole itself."""
    last = None if options.delimiter or options.skip_rows else unended_line(source, options)
    if last is None or (last.above.lstrip()[:1], last.text.lstrip()[:1]) not in (("{", "{"), ("[", "[")):
        return None
    return last if _fault_in(last.text) and not _fault_in(last.above) else None


def _fault_in(text: str) -> ValueError | None:
    try:
        parse(text)
    except ValueError as error:
        return error
    return None


def _cut_error(cut: UnendedLine, before: Content, origin: Origin) -> KnnpruneError:
    """Name the place without parsing the lines before it, which might not fit in memory."""
    blocks = (before.read(start, start + BLOCK_BYTES) for start in range(0, before.size, BLOCK_BYTES))
    fault = _fault_in("\n" * sum(bytes(block).count(b"\n") for block in blocks) + cut.text)
    assert fault is not None
    return KnnpruneError(f"{syntax_error(fault, origin)}; the line {CUT_OFF}")


def _read(source: Source, options: OpenOptions, stop: int) -> Table | None:
    origin, named = source.origin, format_named(Path(source.origin.path))
    named_as = named.name if named and named.module_name == "json" else None
    content, encoding = decode(source, options, stop)
    head = str(content.read(0, min(content.size, HEAD_BYTES)), "utf-8", "ignore")
    if not begins_like_json(without_comments(head) if named_as else head):
        return None
    if content.size >= LEAST_BYTES_IN_TWO_PASSES and _may_be_lines_of_rows(content, options):
        from .lines import read_lines

        if table := read_lines(content, encoding, origin, options):
            return _with_remarks(table, options)
    text = str(content.read(0, content.size), "utf-8")
    try:
        document = parse(text)
    except ValueError as error:
        if options.delimiter or options.skip_rows or (not named_as and has_rows_outside_brackets(text)):
            return None
        raise syntax_error(error, origin) from None
    if options.table is None and isinstance(document.root, dict):
        for producer in PRODUCERS:
            if refusal := producer.refusal(document.root):
                raise origin.error(refusal)
    if options.table is None and _is_one_row(document, named_as):
        document = document.as_one_line()
    return _with_remarks(_table_in(document, encoding, origin, options), options)


def _may_be_lines_of_rows(content: Content, options: OpenOptions) -> bool:
    start = bytes(content.read(0, _SAMPLED_CHARACTERS))
    return options.table in (None, ".") and not options.transpose and _TWO_RECORDS.match(start) is not None


def _table_in(document: Document, encoding: Encoding, origin: Origin, options: OpenOptions) -> JsonTable:
    location = locate(document, options.table, origin)
    are_records = any(is_list_of(dict, document.at(path)) for path in location.sets)
    if options.transpose and all(is_list_of(list, document.at(path)) for path in location.sets):
        document = with_transposed_matrices(document, location.sets, origin)
    table = JsonTable(
        document, _row_sets(LayoutReader(document, origin, options), location), encoding, origin
    )
    table.table_name = location.name
    table.document_keys = list(document.root) if isinstance(document.root, dict) else []
    table.columns.declared = {at: False for producer in PRODUCERS for at in producer.minimized(table)}
    table.transposed = options.transpose and not are_records
    if options.transpose and are_records and not table.is_all_there_is():
        table.why_irreplaceable = "the data around the rows"
    if not location.has_numbers:
        table.why_unreadable = origin.says(NO_TABLE)
    return table


def _is_one_row(document: Document, named_as: str | None) -> bool:
    """Tell whether a document is JSON Lines with one row, which is valid JSON too."""
    root = document.root
    if document.is_lines or named_as == "json" or "\n" in document.text.strip():
        return False
    if isinstance(root, list):
        return bool(root) and not holds_rows(root)
    if named_as is None and has_a_table(document):
        return False
    return is_one_solution(root) or not has_a_table(document)


def _row_sets(reader: LayoutReader, location: Location) -> list[RowSet]:
    sets_in = Counter(path[:-1] for path in location.sets)
    row_sets = []
    for path in location.sets:
        if isinstance(reader.document.at(path), dict):
            row_sets.append(reader.of_members(path))
        elif location.beside is not None or sets_in[path[:-1]] > 1:
            row_sets.append(reader.of_lists(path, location.beside or []))
        else:
            row_sets.append(reader.of_lists(path, parallel_lists(reader.document, path)))
    return row_sets


def _with_remarks(table: JsonTable, options: OpenOptions) -> JsonTable:
    """Add the notes and warnings on how a table was read."""
    first = table.row_sets[0]
    remarks = list(first.remarks)
    if not table.is_all_there_is() and (options.table is None or len(first.containers) > 1):
        more = f" and {plural(len(table.row_sets) - 1, 'more set')}" if len(table.row_sets) > 1 else ""
        names = [name_of(container.path) for container in first.containers]
        remarks.append(Remark.note("chosen-table", f"rows from {listed(names, table.origin)}{more}"))
    if table.encoding.guessed:
        text = f"not UTF-8, so read as {table.encoding.name} (see {Flag.ENCODING})"
        remarks.append(Remark.note("guessed-encoding", text))
    if repeated := table.document.repeated_keys:
        repeats = f"an object repeats the key {listed(repeated)}; the last value is used"
        remarks.append(Remark.warning("repeated-name", repeats))
    table.remarks += (each._replace(text=table.origin.says(each.text)) for each in remarks)
    return table


def without_comments(text: str) -> str:
    """Take off the comments, or the Markdown fence, that a text begins with."""
    return _COMMENTS.sub("", text, count=1)


def begins_like_json(text: str) -> bool:
    """Tell whether a text is meant as JSON. A near miss counts, as a JSON error explains it best.

    >>> [begins_like_json(text) for text in ("[[1, 2", "{'cost': 1}", "[mm],[kg]", "[1.5 9. ]")]
    [True, True, False, False]
    """
    return _START.match(text) is not None and _NUMPY_ROW.match(text) is None


def has_rows_outside_brackets(text: str) -> bool:
    r"""Tell whether at least half of the lines hold two numbers that are in no brackets.

    >>> [has_rows_outside_brackets(text) for text in ("[1] 0.5 7", '{"seed": 1}\na,b\n1,2\n', "[[1,\n2, 3")]
    [True, True, False]
    """
    depth = numbers = rows = others = 0
    for token in _TOKEN.findall(text[:_SAMPLED_CHARACTERS].rstrip() + "\n"):
        depth = max(0, depth + (token in "[{(") - (token in ")}]"))
        if depth:
            continue
        numbers += token.strip('"')[:1].isdigit()
        if token[0] in "\r\n":
            rows, others, numbers = rows + (numbers > 1), others + (numbers < 2), 0
    return rows > 0 and rows >= others - 2  # a title and a header


def syntax_error(error: ValueError, origin: Origin) -> KnnpruneError:
    if not isinstance(error, json.JSONDecodeError):
        return origin.error(str(error))
    problem = error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")
    if not error.doc[error.pos :].strip():
        error = json.JSONDecodeError("", error.doc, len(error.doc.rstrip()))
        problem = "the text ends too early"
    elif error.doc.startswith(("#", "/", "`"), error.pos):
        problem = "it cannot hold a comment or a Markdown fence"
    return origin.error(f"broken JSON: {problem}", f"line {error.lineno}, character {error.colno}")


def with_transposed_matrices(document: Document, paths: list[KeyPath], origin: Origin) -> Document:
    """Transpose those matrices, and the ones beside them that have as many columns."""
    editor, transposed = Editor(document), dict.fromkeys(paths)
    done = set()
    for path in paths:
        width, parent = _width(document.at(path)), document.at(path[:-1])
        if not width:
            raise origin.error(
                f"the lists in {quoted(name_of(path))} differ in length, so they cannot be transposed"
            )
        if isinstance(parent, dict) and (path[:-1], width) not in done:
            done.add((path[:-1], width))
            transposed |= {(*path[:-1], key): None for key, value in parent.items() if _width(value) == width}
        if isinstance(parent, dict) and path[-1] == "data" and parent.keys() >= {"columns", "index"}:
            editor.replace((*path[:-1], "columns"), dump(parent["index"]))  # pandas' split form
            editor.replace((*path[:-1], "index"), dump(parent["columns"]))
    for path in transposed:
        editor.replace_items(path, [dump(row) for row in zip(*document.at(path), strict=True)])
    result = parse(editor.result())
    return result.as_one_line() if document.is_lines and not result.is_lines else result


def _width(value: Value) -> int:
    """Return the length of the lists in a list, or 0 unless they have one."""
    lengths = {len(row) if isinstance(row, list) else 0 for row in value} if is_list_of(list, value) else ()
    return max(lengths) if len(lengths) == 1 else 0
