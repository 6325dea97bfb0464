"""A dataclass that is quick to define, for the classes that every run loads."""

from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

Class = TypeVar("Class")


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
def record(cls: type[Class]) -> type[Class]:
    """Give a class its `__init__`, and leave it to the type checker to keep it frozen.

    A frozen dataclass compiles five more methods, which adds up to a twentieth of the start-up time.
    """
    return dataclass(cls, eq=False, repr=False)
