"""Which table a workspace stands for, however it was stored."""

from collections.abc import Collection

from ...producers import platemo
from ...tables.column_specs import folded
from ...tables.options import OpenOptions
from ..named_arrays import Limits, select
from ..named_arrays.choosing import NEUTRAL, is_matrix, name_rating
from .populations import PopulationsTable, populations_in
from .values import Workspace
from .workspace import WorkspaceTable, named_arrays


def table_of(
    workspace: Workspace,
    format_name: str,
    limits: Limits,
    options: OpenOptions,
    diagonal: Collection[int] = (),
) -> WorkspaceTable:
    """Take PlatEMO's result, unless another matrix is asked for or is named like objectives."""
    found = named_arrays(workspace, limits, diagonal)
    if options.table is None:
        is_meant = not any(
            name_rating(name) > NEUTRAL and is_matrix(each) for name, each in found.arrays.items()
        )
    else:
        is_meant = folded(options.table) == platemo.RESULT
    if is_meant and (populations := populations_in(workspace, limits)):
        found.unreadable.pop(platemo.RESULT, None)
        found.unread_shapes.pop(platemo.RESULT, None)
        return PopulationsTable(format_name, populations, found, workspace, limits)
    return WorkspaceTable(format_name, select(found, limits.origin, options), workspace, limits)
