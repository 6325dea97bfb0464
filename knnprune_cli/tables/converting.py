"""Kept rows that cannot go out as they came, in the forms that a format's writer may ask for."""

from collections.abc import Mapping

import pyarrow as pa

from knnprune.arrays import Indices

from ..errors import KnnpruneError
from ..flag_names import Flag
from ..printable import quoted
from ..remarks import Remark
from .column_specs import folded, listed
from .kept import Kept
from .matching import align, match_names
from .table import Table
from .values.dictionaries import with_shared_dictionaries
from .values.lists import is_numeric
from .values.nesting import flattened, types_within
from .values.pandas_notes import index_names, with_merged_notes
from .values.spelling import Plain, holds_raw_bytes, plain_values, spell, unique_names
from .values.stacking import padded, stacked

_WAY_OUT = f"{Flag.TO} parquet keeps them"


def typed_table(kept: Kept) -> pa.Table:
    """Return all columns with their types, under the model's names."""
    return _merged(kept, literal=False)


def footer_of(kept: Kept, taken: Mapping[bytes, bytes] | None = None) -> dict[bytes, bytes]:
    """Return the entries that are `taken`, and those of the inputs' footers. A key keeps its first value."""
    footer = dict(taken or {})
    for table in kept.inputs.tables:
        lost = [spell(key) for key, value in table.footer.items() if footer.setdefault(key, value) != value]
        if lost:
            problem = f"its metadata {listed(lost)} is left out, as the output has another value for it"
            kept.tell(Remark.warning("metadata-lost", table.origin.says(problem)))
    return footer


def flat_table(kept: Kept) -> pa.Table:
    """Return the same for a format that cannot nest, with lists of numbers and structs spread out."""
    return _flattened(kept, typed_table(kept))


def text_cells(kept: Kept) -> tuple[list[str], list[list[str]]]:
    """Return the names, and the columns as text. A cell that was text keeps its spelling."""
    table = _flattened(kept, _merged(kept, literal=True))
    return table.column_names, [
        as_texts(kept, *each) for each in zip(table.column_names, table.columns, strict=True)
    ]


def as_texts(kept: Kept, name: str, column: pa.ChunkedArray) -> list[str]:
    """Return a column as text, with a warning for what text cannot tell apart."""
    values = as_plain_values(kept, name, column)
    texts = list(map(spell, values))
    if None in values and texts.count("") > values.count(None):
        text = f"column {quoted(name)} has nulls and empty texts, both written as empty; {_WAY_OUT}"
        kept.tell(Remark.warning("value-changed", text))
    return texts


def as_plain_values(kept: Kept, name: str, column: pa.ChunkedArray) -> list[Plain]:
    """Return a column for a format that has no bytes, with a warning if `spell` must escape some."""
    values = plain_values(column)
    if not all(map(is_numeric, types_within(column.type))) and holds_raw_bytes(values):
        text = f"column {quoted(name)} has bytes that are no text, written as \\xNN; {_WAY_OUT}"
        kept.tell(Remark.warning("value-changed", text))
    return values


def _flattened(kept: Kept, table: pa.Table) -> pa.Table:
    columns, objectives = kept.inputs.model.columns, set(kept.inputs.objectives)
    carried = {name for name in columns.bundles if objectives.isdisjoint(columns.vectors[name])}
    return flattened(table, whole={*carried, *columns.names})


def _merged(kept: Kept, literal: bool) -> pa.Table:
    inputs, model = kept.inputs, kept.inputs.model
    names = inputs.output_names()
    shares = [share for share in kept.shares() if len(share[1])] or [(model, kept.rows)]
    pieces = [_piece(kept, table, rows, names, literal) for table, rows in shares]
    sources = [piece.schema for piece in pieces]
    if len(inputs.tables) > 1:
        top = _piece(kept, model, kept.rows[:0], names, literal)
        pieces = _matched(pieces, top, names)
    merged = with_shared_dictionaries(stacked(pieces, kept.tell, for_text=literal))
    for name, column in kept.added.items():
        merged = merged.append_column(name, column)
    return with_merged_notes(merged, sources) if len(inputs.tables) > 1 or kept.added else merged


def _piece(kept: Kept, table: Table, rows: Indices, names: list[str], literal: bool) -> pa.Table:
    order = align(kept.inputs.model, table)
    objectives = [order[column] for column in kept.inputs.objectives]
    piece = (table.literal_rows if literal else table.typed_rows)(rows, objectives, kept.tell)
    if table.columns.named:
        return piece
    piece = flattened(piece)
    return piece.rename_columns(names + piece.column_names[len(names) :])


def _matched(pieces: list[pa.Table], top: pa.Table, names: list[str]) -> list[pa.Table]:
    """Give all pieces the columns of `top`. Lists and structs are spread out unless all have them."""
    # An index that its file noted as a range is no column, so the other inputs may lack it.
    known = set(map(folded, names))
    indexes = dict.fromkeys(name for piece in (top, *pieces) for name in index_names(piece.schema))
    labels = [name for name in indexes if folded(name) not in known]
    pieces, stored = [padded(piece, labels) for piece in pieces], padded(top, labels).column_names
    if all(match_names(stored, piece.column_names) for piece in pieces):
        return [_in_order(piece, stored) for piece in pieces]
    return [_in_order(flattened(piece, whole={*names}), names + labels) for piece in pieces]


def _in_order(table: pa.Table, names: list[str]) -> pa.Table:
    """Return the table with its columns in the order and the spelling of `names`."""
    order = match_names(names, table.column_names)
    if order is None:
        raise KnnpruneError("cannot merge the kept rows: they hold lists or cells that the other inputs lack")
    if table.column_names == names:  # renaming would drop the metadata
        return table
    return table.select(order).rename_columns(names)


def with_unique_names(table: pa.Table) -> pa.Table:
    """Text may repeat a name or leave it out; Parquet readers and record arrays cannot bear either."""
    given = table.column_names
    names = unique_names([name or (f"column_{at + 1}" if at else "index") for at, name in enumerate(given)])
    return table if names == given else table.rename_columns(names)
