"""What flags say of each objective, when files hold the same objectives in different orders."""

from collections.abc import Sequence
from typing import Any, TypeVar

from ..tables.column_specs import folded

Value = TypeVar("Value")


def are_unnamed(objectives: Sequence[str]) -> bool:
    """Tell whether the objectives have only numbers for names, and so can match only by position."""
    return all(name.strip().isdigit() for name in objectives)


class ObjectiveOrder:
    """Lets the first file with some objectives speak for all later files with the same names."""

    def __init__(self) -> None:
        self._first: dict[tuple[str, frozenset[str]], dict[str, Any]] = {}
        self._is_closed = False

    def close(self) -> None:
        """Remember no further file, so that the answers do not depend on which files a worker has seen."""
        self._is_closed = True

    def as_in_first(self, topic: str, objectives: Sequence[str], own: Sequence[Value]) -> tuple[Value, ...]:
        """Return the first file's value for each objective. `own` are the values of this file.

        >>> order = ObjectiveOrder()
        >>> order.as_in_first("--epsilon", ["cost", "mass"], [10, 1])
        (10, 1)
        >>> order.as_in_first("--epsilon", ["Mass", "Cost"], [10, 1])
        (1, 10)
        """
        names = [folded(name) for name in objectives]
        if are_unnamed(names) or len(set(names)) < len(names):
            return tuple(own)
        key = (topic, frozenset(names))
        first = self._first.get(key) or dict(zip(names, own, strict=True))
        if not self._is_closed:
            self._first[key] = first
        return tuple(first[name] for name in names)

    def places(self, objectives: Sequence[str]) -> tuple[int, ...]:
        """Return the place of each objective among those of the first file."""
        return self.as_in_first("places", objectives, range(len(objectives)))
