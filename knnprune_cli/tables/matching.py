"""Matching the columns of one input to those of another."""

from collections import Counter

from ..errors import KnnpruneError
from ..printable import plural, printable
from .column_specs import folded, listed
from .table import Table


def match_names(wanted: list[str], names: list[str]) -> list[int] | None:
    """Return where each wanted name stands among `names`; `None` unless both hold the same names.

    >>> match_names(["cost", "mass"], ["Mass ", "COST"])
    [1, 0]
    """
    for spelling in (str, folded):
        ours, theirs = (_numbered([spelling(name) for name in side]) for side in (wanted, names))
        if ours.keys() == theirs.keys():
            return [theirs[key] for key in ours]
    return None


def _numbered(names: list[str]) -> dict[tuple[str, int], int]:
    """Key each position by its name and by how often that name came before."""
    seen: Counter[str] = Counter()
    positions = {}
    for at, name in enumerate(names):
        positions[name, seen[name]] = at
        seen[name] += 1
    return positions


def align(model: Table, table: Table) -> list[int]:
    """Return where each of the model's columns stands in `table`: by name if both have names."""
    ours, theirs = model.columns, table.columns
    if ours.names == theirs.names:
        return list(range(len(ours.names)))
    both = f"cannot merge {printable(model.origin.label)} and {printable(table.origin.label)}"
    if not (ours.named and theirs.named):
        if len(ours.names) != len(theirs.names):
            widths = f"{plural(len(ours.names), 'column')} and the second {len(theirs.names)}"
            raise KnnpruneError(f"{both}: the first has {widths}")
        return list(range(len(ours.names)))
    order = match_names(ours.names, theirs.names)
    if order is None:
        first, second = (Counter(map(folded, side.names)) for side in (ours, theirs))
        sides = (("first", model, first - second), ("second", table, second - first))
        extras = [
            f"only the {word} has {listed(names, side.origin)}"
            for word, side, extra in sides
            if (names := [name for name in side.columns.names if folded(name) in extra])
        ]
        raise KnnpruneError(f"{both}: {', and '.join(extras)}")
    return order
