"""The kept rows of all inputs, as a format's writer gets them. converting.py gives their values."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa

from knnprune.arrays import Indices

from ..remarks import Tell
from .inputs import Inputs
from .table import Table
from .values.numpy_bridge import from_strings


@dataclass(frozen=True)
class Kept:
    """Some rows of the inputs, and how they are to be written."""

    inputs: Inputs
    rows: Indices
    """Ascending numbers among the rows of all inputs."""
    tell: Tell
    """Takes word of each value that cannot be written as it is, and of what the format cannot say."""
    per_set: bool = False
    extra: Mapping[str, pa.ChunkedArray] = field(default_factory=dict)

    @cached_property
    def added(self) -> dict[str, pa.ChunkedArray]:
        """The columns to write after those of the inputs. With none, rows may go out as they came."""
        if self.inputs.source_column is None:
            return {**self.extra}
        sources = [source for table, rows in self.shares() for source in self._sources(table, rows)]
        return {self.inputs.source_column: from_strings(sources), **self.extra}

    def _sources(self, table: Table, rows: Indices) -> list[str]:
        """Name where each row came from: its file or, under `--per-set`, the key of its set."""
        keys = table.set_keys() if self.per_set else []
        if not keys:
            return [table.origin.label] * len(rows)
        prefix = f"{table.origin.label}:" if len(self.inputs.tables) > 1 else ""
        return [prefix + keys[at] for at in (np.searchsorted(table.set_starts(), rows, "right") - 1).tolist()]

    @property
    def needs_header(self) -> bool:
        return self.inputs.model.columns.named or bool(self.added)

    def shares(self) -> list[tuple[Table, Indices]]:
        """Return each input with its kept rows, in its own numbers."""
        return self.inputs.split(self.rows)

    def set_starts(self) -> Indices:
        """Return where among the kept rows each further set begins, if sets are to be marked."""
        if not self.per_set:
            return self.rows[:0]
        return np.flatnonzero(np.diff(self.inputs.set_numbers(self.rows))) + 1
