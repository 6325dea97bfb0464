"""One schema for all the parts of a folder."""

import pyarrow as pa

from ...errors import KnnpruneError
from ...flag_names import Command
from ...printable import printable, quoted
from ...tables.column_specs import listed
from ...tables.values.pandas_notes import index_names
from .part import Part

_BATCH_ADVICE = f"'{Command.BATCH}' prunes each file on its own"


def common_schema(parts: list[Part]) -> pa.Schema:
    """Return the fields that all parts have, in types that hold them all. Only an index may be missing."""
    first = parts[0]
    fields = {field.name: field for field in first.schema}
    for part in parts:
        both = f"cannot merge {printable(first.origin.label)} and {printable(part.origin.label)}"
        ours, theirs = set(first.schema.names), set(part.schema.names)
        if len(theirs) < len(part.schema):
            raise part.origin.error(
                "has two columns with the same name, so it cannot be merged with other parts"
            )
        if odd := (ours ^ theirs) - {*index_names(first.schema), *index_names(part.schema)}:
            names = listed(sorted(odd), first.origin if odd <= ours else part.origin)
            raise KnnpruneError(f"{both}: only one has {names}; {_BATCH_ADVICE}")
        fields = {
            name: _unified(field, part.schema.field(name), both)
            for name, field in fields.items()
            if name in theirs
        }
    return pa.schema(fields.values(), first.schema.metadata)


def _unified(ours: pa.Field, theirs: pa.Field, both: str) -> pa.Field:
    if ours.equals(theirs):
        return ours
    try:
        return pa.unify_schemas([pa.schema([ours]), pa.schema([theirs])], promote_options="permissive").field(
            0
        )
    except pa.ArrowException:
        types = f"column {quoted(ours.name)} is {printable(str(ours.type))} and {printable(str(theirs.type))}"
        raise KnnpruneError(f"{both}: {types}; name the parts one by one to merge it as text") from None
