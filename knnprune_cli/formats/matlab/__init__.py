"""MATLAB's MAT files, and the text that Octave and MATLAB scripts hold matrices in. Nothing is ever run.

Each is read into a workspace (`values.py`), which `reading.py` turns into a table.
"""

from ...storage.loading import Source
from ...tables.options import ReadOptions
from ...tables.table import Table
from ..named_arrays import Limits
from .loading import load, version_of
from .reading import table_of
from .values import is_complete, needs_matio
from .writing import write

__all__ = ["read", "write"]

_VERSION_NAMES = {"4": "4", "5": "5 to 7", "7.3": "7.3"}


def read(source: Source, options: ReadOptions) -> Table:
    limits, version = Limits(source.origin, options.max_size), version_of(source.head)
    table = table_of(load(source.whole(), limits), "mat", limits, options)
    table.version = _VERSION_NAMES[version]
    if version != "5":
        table.why_irreplaceable = f"its version {version}, as only version 7 can be written"
    elif any(map(needs_matio, table.workspace.values())):
        table.why_irreplaceable = "the only copy of its objects as MATLAB wrote them"
    elif not all(map(is_complete, table.workspace.values())):
        table.why_irreplaceable = "the variables that cannot be read"
    return table
