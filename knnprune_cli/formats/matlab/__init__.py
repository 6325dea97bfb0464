"""MATLAB's MAT files, and the text that Octave and MATLAB scripts hold matrices in. Nothing is ever run.

Each is read into a workspace (`values.py`), which `reading.py` turns into a table.
"""

from ...storage.loading import Source
from ...tables.options import OpenOptions
from ...tables.table import Table
from ..named_arrays import Limits
from .loading import load, version_of
from .reading import table_of
from .values import has_emoji, is_complete, needs_matio
from .writing import write

__all__ = ["read", "write"]

_VERSION_NAMES = {"4": "4", "5": "5 to 7", "7.3": "7.3"}


def read(source: Source, options: OpenOptions) -> Table:
    limits, version = Limits(source.origin, options.max_size), version_of(source.head)
    workspace, variables, by_scipy = load(source.whole(), limits)
    table = table_of(workspace, "mat", limits, options)
    table.warn_of_repeats(each.name for each in variables)
    table.global_names = [each.name for each in variables if each.is_global]
    table.has_scipys_emoji = any(has_emoji(workspace[name]) for name in by_scipy)
    table.version = _VERSION_NAMES[version]
    if version != "5":
        table.why_irreplaceable = f"its version {version}, as only version 7 can be written"
    elif any(map(needs_matio, table.workspace.values())):
        table.why_irreplaceable = "the only copy of its objects as MATLAB wrote them"
    elif not all(map(is_complete, table.workspace.values())):
        table.why_irreplaceable = "the variables that cannot be read"
    elif table.global_names:
        table.why_irreplaceable = f"the attribute 'global' of {table.cite(table.global_names)}"
    return table
