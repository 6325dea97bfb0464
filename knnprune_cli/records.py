"""A dataclass that is quick to define, for the classes that every run loads."""

from dataclasses import dataclass, field, fields
from typing import Any, TypeVar, cast, dataclass_transform

Class = TypeVar("Class")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: type[Class]) -> type[Class]:
    """Like `dataclass(frozen=True)`, but only the type checker keeps it frozen.

    That decorator compiles six methods for each class, which adds up to a twentieth of the start-up time.
    Here all but `__init__` are shared.

    >>> @record
    ... class Size:
    ...     rows: int
    >>> {Size(1), Size(1)}, Size(1) == Size(2)
    ({Size(rows=1)}, False)
    """
    for name, method in {"__eq__": _equals, "__hash__": _hash, "__repr__": _spelling}.items():
        setattr(cls, name, method)
    return dataclass(cls, eq=False, repr=False)


def _contents(self: object) -> dict[str, object]:
    return {each.name: getattr(self, each.name) for each in fields(cast(Any, self))}


def _equals(self: object, other: object) -> bool:
    return type(other) is type(self) and _contents(self) == _contents(other)


def _hash(self: object) -> int:
    return hash(tuple(_contents(self).values()))


def _spelling(self: object) -> str:
    listed = ", ".join(f"{name}={value!r}" for name, value in _contents(self).items())
    return f"{type(self).__name__}({listed})"
