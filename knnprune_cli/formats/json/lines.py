"""A large file of JSON Lines, read in two passes, of which the second takes only the columns that are wanted.

The first pass sorts the lines by their template: their text without its numbers and plain strings. A log has
few templates. Only some lines of each are parsed, and the rules for any other document find the columns in
those. A file that does not suit this, such as one with a broken line, is left to be parsed whole.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

from knnprune.arrays import Floats, Indices

from ...scanners.json_lines import NUMBER, find_scalars, find_templates, join_lines
from ...storage.origin import Origin
from ...tables.options import OpenOptions
from ...tables.values.numpy_bridge import from_bytes, reader_of, to_numpy
from ..text.blocks import BLOCK_BYTES, map_blocks
from ..text.content import Content
from ..text.encoding import Encoding
from .cells import Cells
from .fields import numbers, text_of
from .layouts import LayoutReader, RowContainer
from .locating import locate
from .shapes import SAMPLED, sample_step
from .syntax import BLANKS, Document, Value, parse, parse_valid
from .table import JsonTable

_MOST_PARSED = 0.25
"""If a larger share of the lines must be parsed anyway, two passes gain too little."""
_SCALAR = re.compile(b"[\0-\2]")
_NULL, _NO_SCALAR = -1, -2
_SEARCHED_BYTES = 1 << 12

Result = TypeVar("Result")


class _Scan(NamedTuple):
    """What the first pass finds in a block."""

    stops: Indices
    changes: Indices
    """The lines whose template is not that of the line before."""
    templates: list[bytes]
    has_crlf: bool


class _Block(NamedTuple):
    """Some rows, with their text and their places in it."""

    rows: slice
    text: NDArray[np.uint8]
    starts: Indices
    stops: Indices

    def records(self, chosen: Indices) -> list[Value]:
        lines = join_lines(self.text, self.starts[chosen], self.stops[chosen]).tobytes()
        return parse_valid(lines.decode().split("\n")[:-1])


class _Lines:
    """Where each line that is not blank lies, and which template it has."""

    def __init__(self, content: Content, threads: bool) -> None:
        self._content, self._threads = content, threads
        edges = _block_edges(content)
        blocks = map_blocks(
            lambda at: self._scan(edges[at.start], edges[at.stop]), len(edges) - 1, 1, threads
        )
        known: dict[bytes, int] = {}
        codes = []
        for stops, changes, templates, _ in blocks:
            own = [known.setdefault(each, len(known)) if each.strip(b" \t\r") else -1 for each in templates]
            codes.append(np.repeat(own, np.diff(changes, append=len(stops))))
        all_codes, all_stops = np.concatenate(codes), np.concatenate([block.stops for block in blocks])
        self.templates = list(known)
        self.numbers = np.flatnonzero(all_codes >= 0)
        """Which line of the file each row is, from 0."""
        self.codes, self._stops = all_codes[self.numbers], all_stops[self.numbers]
        self._starts = np.concatenate([[0], all_stops + 1])[self.numbers]
        self._first_rows = np.unique(np.searchsorted(self._starts, edges)).tolist()
        self.line_end = "\r\n" if any(block.has_crlf for block in blocks) else "\n"

    def _scan(self, start: int, stop: int) -> _Scan:
        text = np.frombuffer(self._content.read(start, stop), np.uint8)
        feeds = np.flatnonzero(text == ord("\n"))
        stops = feeds if text[-1] == ord("\n") else np.append(feeds, len(text))
        has_crlf = bool((text[feeds[feeds > 0] - 1] == ord("\r")).any())
        return _Scan(stops + start, *find_templates(text, stops), has_crlf)

    def texts(self, rows: Indices) -> list[str]:
        """Return the text of some ascending rows, without the blanks around it."""
        if not len(rows):
            return []
        # Each comes with its line feed, unless it is the end of the file.
        joined = self._content.gather(self._starts[rows], self._stops[rows] + 1).decode()
        return [line.strip(BLANKS) for line in joined.split("\n")[: len(rows)]]

    def map_blocks(self, work: Callable[[_Block], Result]) -> list[Result]:
        def of_block(at: slice) -> Result:
            rows = slice(self._first_rows[at.start], self._first_rows[at.stop])
            starts, stops = self._starts[rows], self._stops[rows]
            text = np.frombuffer(self._content.read(int(starts[0]), int(stops[-1])), np.uint8)
            return work(_Block(rows, text, starts - starts[0], stops - starts[0]))

        return map_blocks(of_block, len(self._first_rows) - 1, 1, self._threads)


def _block_edges(content: Content) -> list[int]:
    """Return where to cut the content into blocks of whole lines."""
    edges, at = [0], BLOCK_BYTES
    while at < content.size:
        if (found := bytes(content.read(at, at + _SEARCHED_BYTES)).find(b"\n")) < 0:
            at += _SEARCHED_BYTES
        else:
            edges.append(at + found + 1)
            at = edges[-1] + BLOCK_BYTES
    return sorted({*edges, content.size})


def read_lines(
    content: Content, encoding: Encoding, origin: Origin, options: OpenOptions
) -> JsonTable | None:
    """Return the table, if each line is a record, the records are the rows, and they have few templates."""
    lines = _Lines(content, options.threads)
    rows, weights, firsts = _representatives(lines.codes)
    if not 0 < len(rows) <= _MOST_PARSED * len(lines.codes):
        return None
    try:
        parsed = list(map(parse, lines.texts(rows)))
    except ValueError:
        return None
    records = [each.root for each in parsed]
    if any(type(record) is not dict for record in records):
        return None
    # In the document, the first row of a template stands in for those that were not parsed.
    root = np.array(records, object)[firsts[lines.codes]].tolist()
    for row, record in zip(rows.tolist(), records, strict=True):
        root[row] = record
    repeated_keys = list(dict.fromkeys(key for each in parsed for key in each.repeated_keys))
    document = Document("", root, True, repeated_keys)
    if locate(document, options.table, origin).sets != [()]:
        return None
    cells = Cells(len(root), rows.tolist(), records, weights.tolist())
    return JsonLinesTable(lines, cells, LayoutReader(document, origin, options), encoding)


def _representatives(codes: Indices) -> tuple[Indices, Indices, Indices]:
    """Return the rows to parse, how many rows each stands for, and which of them is each template's first.

    They are all that `Cells.sample` can ask for: evenly spaced rows, and the first rows that have a key.
    """
    counts, by_template = np.bincount(codes), np.argsort(codes, kind="stable")
    offsets = np.cumsum(counts) - counts
    early = by_template[np.arange(len(codes)) - np.repeat(offsets, counts) < SAMPLED]
    rows = np.union1d(early, np.arange(0, len(codes), sample_step(len(codes))))
    firsts, weights = np.searchsorted(rows, by_template[offsets]), np.ones(len(rows), np.intp)
    weights[firsts] += counts - np.bincount(codes[rows])
    return rows, weights, firsts


class JsonLinesTable(JsonTable):
    """Its `document` has the structure of the file, but neither its text nor the values of most rows."""

    def __init__(self, lines: _Lines, cells: Cells, reader: LayoutReader, encoding: Encoding) -> None:
        row_set = reader.of_records(RowContainer((), range(cells.row_count)), cells)
        super().__init__(reader.document, [row_set], encoding, reader.origin)
        self.table_name, self._lines = ".", lines
        self._keys = [key for key, _ in row_set.columns]
        self._numbered = parse_valid(list(map(_with_numbered_scalars, lines.templates)))
        self._kinds = [_SCALAR.findall(template) for template in lines.templates]

    @property
    def line_end(self) -> str:
        return self._lines.line_end

    def item_texts(self, container: RowContainer, rows: Sequence[int]) -> list[str]:
        return self._lines.texts(np.array(rows, np.intp))

    def place(self, row: int) -> str:
        return f"line {self._lines.numbers[row] + 1}"

    def read_numbers(self, columns: Sequence[int], give_up: bool) -> Floats:
        out = np.full((self.row_count, len(columns)), np.nan)
        scalars = self._scalars(columns, only_numbers=True)

        def fill(block: _Block) -> None:
            wanted, own = scalars[self._lines.codes[block.rows]], out[block.rows]
            starts, stops = find_scalars(block.text, block.starts, block.stops, wanted)
            found = (wanted >= 0).T
            own.T[found] = _floats(join_lines(block.text, starts[found], stops[found]))
            for at, rows, values in self._parsed_cells(block, wanted, columns):
                own[rows, at] = numbers(values)

        self._lines.map_blocks(fill)
        return out

    def column(self, column: int) -> pa.ChunkedArray:
        scalars = self._scalars([column], only_numbers=False)

        def texts(block: _Block) -> list[pa.Array]:
            wanted = scalars[self._lines.codes[block.rows]]
            (starts,), (stops,) = find_scalars(block.text, block.starts, block.stops, wanted)
            cells = join_lines(block.text, starts, stops).tobytes().split(b"\n")[:-1]
            for _, rows, values in self._parsed_cells(block, wanted, [column]):
                for row, value in zip(rows.tolist(), values, strict=True):
                    cells[row] = text_of(value).encode(errors="backslashreplace")
            return list(from_bytes(cells, wanted[:, 0] != _NULL).cast(pa.string()).chunks)

        return pa.chunked_array([chunk for chunks in self._lines.map_blocks(texts) for chunk in chunks])

    def _scalars(self, columns: Sequence[int], only_numbers: bool) -> Indices:
        """Return which scalar of a line each column takes, for each template."""
        scalars = np.full((len(self._numbered), len(columns)), _NO_SCALAR, np.intp)
        for at, column in enumerate(columns):
            for template, value in enumerate(self._column_of(self._numbered, column)):
                if value is None:
                    scalars[template, at] = _NULL
                elif type(value) is bytes and not (
                    only_numbers and self._kinds[template][int(value)][0] != NUMBER
                ):
                    scalars[template, at] = int(value)
        return scalars

    def _parsed_cells(
        self, block: _Block, wanted: Indices, columns: Sequence[int]
    ) -> Iterator[tuple[int, Indices, list[Value]]]:
        """Yield the cells that need the parser, such as a word among numbers: by column, with their rows."""
        rows = np.flatnonzero((wanted == _NO_SCALAR).any(axis=1))
        records = block.records(rows)
        for at in np.flatnonzero((wanted == _NO_SCALAR).any(axis=0)).tolist():
            yield at, rows, self._column_of(records, columns[at])

    def _column_of(self, records: list[Value], column: int) -> list[Value]:
        top, *steps = self._steps[column]
        return self.fields[top].descend([record.get(self._keys[top]) for record in records], steps)

    def _field_values(self, rows: Indices) -> list[list[Value]]:
        records = parse_valid(self._lines.texts(rows))
        return [[record.get(key) for record in records] for key in self._keys]

    def _may_hold_surrogates(self) -> bool:
        return any(b"\\ud" in template.lower() for template in self._lines.templates)


def _with_numbered_scalars(template: bytes) -> str:
    """Return a template as JSON, in which each scalar is its own position in the line."""
    positions = count()
    return _SCALAR.sub(lambda _: b"%d" % next(positions), template).decode()


def _floats(lines: NDArray[np.uint8]) -> Floats:
    """Convert a number on each line. Arrow rounds as Python does, and is several times as fast."""
    if not len(lines):
        return np.empty(0)
    table = pyarrow.csv.read_csv(
        reader_of(lines),
        pyarrow.csv.ReadOptions(column_names=["number"], use_threads=False, block_size=len(lines) + 1),
        convert_options=pyarrow.csv.ConvertOptions(column_types={"number": pa.float64()}, null_values=[]),
    )
    return to_numpy(table.column(0), np.float64, np.nan)
