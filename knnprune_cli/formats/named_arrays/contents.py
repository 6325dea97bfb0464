"""The arrays of a file, and the limits on what they may expand to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from ...storage.origin import Origin

Array = NDArray[Any]

MAX_UNSTORED_ELEMENTS = 1_000_000
MAX_NESTING = 50
BYTES_PER_ARRAY = 256
"""About what Python needs for an array besides its values. A cell array has one for each cell."""


@dataclass
class NamedArrays:
    arrays: dict[str, Array] = field(default_factory=dict)
    unreadable: dict[str, str] = field(default_factory=dict)
    """Why each of the other entries was not read, as in "holds pickled objects"."""
    settings: list[str] = field(default_factory=list)
    """The entries that were not read and cannot hold solutions, whatever their names, such as functions."""
    tables: set[str] = field(default_factory=set)
    """The record arrays that were tables, whose columns are known by their own names."""
    unread_shapes: dict[str, tuple[int, ...]] = field(default_factory=dict)
    """The shapes of entries that were not read. They are copied whole, if at all."""
    diagonal: set[str] = field(default_factory=set)
    """The arrays that were stored as diagonal or permutation matrices. They are rarely objectives."""


class UnreadableError(Exception):
    """One entry cannot be read, though the others can. The message continues a sentence after its name."""


@dataclass
class Limits:
    """Counts what the entries of one file expand to, before they are expanded."""

    origin: Origin
    max_size: int
    size: int = 0
    unstored_elements: int = 0

    def add_bytes(self, count: int) -> None:
        self.size += count
        self.origin.check_size(self.size, self.max_size)

    def add_unstored(self, shape: Sequence[int]) -> None:
        """Count an array that has a shape but no values in the file, such as structs without fields."""
        count = math.prod(shape) or max(shape)
        if self.unstored_elements + count > MAX_UNSTORED_ELEMENTS:
            limit = f"the limit is {MAX_UNSTORED_ELEMENTS:,}"
            raise UnreadableError(f"has {count:,} elements that the file does not store, and {limit}")
        if count > BYTES_PER_ARRAY:  # smaller ones are common, and are counted as arrays
            self.unstored_elements += count

    def check_nesting(self, depth: int) -> None:
        if depth > MAX_NESTING:
            raise UnreadableError(f"is nested too deeply, and the limit is {MAX_NESTING} levels")
