"""Kept rows as Parquet."""

import pyarrow as pa
import pyarrow.parquet as pq

from ...printable import quoted
from ...remarks import Remark
from ...tables.converting import as_plain_values, footer_of, typed_table, with_unique_names
from ...tables.kept import Kept
from ...tables.values.spelling import as_text
from .table import ParquetTable

_WRITABLE_CODECS = {"UNCOMPRESSED": "none", "GZIP": "gzip", "BROTLI": "brotli", "ZSTD": "zstd", "LZ4": "lz4"}
_DEFAULT_CODEC = "snappy"
_SPARK_SCHEMA = b"org.apache.spark.sql.parquet.row.metadata"


def write(kept: Kept, format_name: str) -> bytes:
    table, model = typed_table(kept), kept.inputs.model
    _warn_of_lost_types(kept)
    codec = ""
    if isinstance(model, ParquetTable):
        codec = next((part.codec for part in model.parts if part.codec), "")
    else:
        table = with_unique_names(table)
    metadata = footer_of(kept, taken=table.schema.metadata)
    if isinstance(model, ParquetTable) and not table.schema.equals(model.parts[0].schema):
        metadata.pop(_SPARK_SCHEMA, None)  # Spark would believe it over the file's own
    table = table.replace_schema_metadata(metadata or None)
    return _encode(_storable(table, kept), _WRITABLE_CODECS.get(codec, _DEFAULT_CODEC))


def _warn_of_lost_types(kept: Kept) -> None:
    parts = [part for table in kept.inputs.tables if isinstance(table, ParquetTable) for part in table.parts]
    for name, lost in {name: lost for part in parts for name, lost in part.types.unwritable.items()}.items():
        problem = (
            f"column {quoted(name)} keeps its values but not its type {lost}, which pyarrow cannot write"
        )
        kept.tell(Remark.warning("type-changed", problem))


def _storable(table: pa.Table, kept: Kept) -> pa.Table:
    """Turn the columns that Parquet has no form for, such as structs without fields, into text."""
    for at, column in enumerate(table.columns):
        if pa.types.is_nested(column.type):
            try:
                _encode(table.select([at]).slice(0, 0), "none")
            except pa.ArrowNotImplementedError:
                name = table.field(at).name
                problem = f"column {quoted(name)} is written as JSON text, as Parquet cannot hold its type"
                kept.tell(Remark.warning("type-changed", problem))
                table = table.set_column(at, name, as_text(as_plain_values(kept, name, column)))
    return table


def _encode(table: pa.Table, codec: str) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink, compression=codec, write_page_checksum=True)
    return bytes(sink.getvalue())
