"""What each column is taken for, and why, by the rules that choose the objectives and screen the rows."""

from collections.abc import Collection

from ..flag_names import Flag, Short
from ..tables import roles
from ..tables.column_specs import folded
from ..tables.columns import Columns
from .from_names import Chosen, Role, other_roles


def roles_of_columns(columns: Columns, chosen: Chosen | None, grouping: Collection[int]) -> list[Role]:
    """Return a role for each column. The first rule that applies wins."""
    names = {at: folded(name) for at, name in enumerate(columns.names)}
    rules: dict[Role, Collection[int]] = {
        **({Role("objective", chosen.reason): set(chosen.columns)} if chosen else {}),
        Role("group", f"named by {Flag.GROUP_BY}"): grouping,
        Role("constraint", "declared by the file"): columns.constraints,
        Role("constraint", "named like a constraint"): {at for at in names if roles.is_constraint(names[at])},
        **dict(reversed(other_roles(columns, names).items())),  # An array `X` is both a label and a variable.
        Role("label", "named like a run, a trial or a rank"): {
            at for at in names if roles.is_bookkeeping(names[at])
        },
        Role("other", "not numeric"): {at for at in names if not columns.numeric[at]},
    }
    rest = Role("other", f"numeric, but not chosen; {Short.OBJECTIVES} can name them")
    return [next((role for role, members in rules.items() if at in members), rest) for at in names]
