"""The groups of a file's rows that get a line each, and their names."""

from typing import NamedTuple

from ...archive.model import Archive
from ...selection.groups import Group, split_groups
from ..selecting import labelings_of


class GroupName(NamedTuple):
    cells: dict[str, str] | None = None
    """In the columns of --group-by."""
    set_number: int | None = None
    """From 1, with --per-set."""


class NamedGroup(NamedTuple):
    name: GroupName
    rows: Group
    """Indices into `Archive.points`."""


def groups_as_they_appear(archive: Archive, per_set: bool) -> list[NamedGroup]:
    """Return the groups that have valid rows. A file without groups is one group, with an empty name."""
    keys, sets = archive.group_keys(), archive.set_numbers() if per_set else None
    return [
        NamedGroup(
            GroupName(
                None if archive.groups is None else keys[archive.groups[rows[0]]],
                None if sets is None else int(sets[rows[0]]) + 1,
            ),
            rows,
        )
        for rows in split_groups(len(archive.points), *labelings_of(archive, per_set))
    ]
