"""Which of a file's sheets, arrays, variables or keys to read."""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import KnnpruneError, UsageError
from ..printable import quoted
from ..storage.origin import Origin
from .column_specs import folded

_LISTED = 12
WAY_TO_CHOOSE = "--table NAME picks one"


class Candidate(NamedTuple):
    """A table in a file, under the whole name that `--table` takes."""

    name: str
    rows: int
    columns: int


class SeveralTablesError(KnnpruneError):
    """Its message ends in `WAY_TO_CHOOSE`. The `candidates` are the likeliest first."""

    def __init__(self, message: str, candidates: Sequence[Candidate]) -> None:
        super().__init__(message)
        self.candidates = candidates


def choose_table(candidates: Sequence[Candidate], asked: str | None, origin: Origin) -> int:
    """Return the position of the candidate that `--table` names or, without that flag, of the only one.

    A format narrows the candidates first, where it can tell that some are not meant.
    """
    if not candidates:
        raise origin.error("holds no table of numbers")
    if asked is None:
        if len(candidates) > 1:
            raise SeveralTablesError(
                origin.says(f"has several tables: {_listed(candidates)}; {WAY_TO_CHOOSE}"), candidates
            )
        return 0
    for spelling in (str, folded):
        named = [at for at, each in enumerate(candidates) if spelling(each.name) == spelling(asked)]
        if len(named) == 1:
            return named[0]
    raise UsageError(origin.says(f"--table: no table is named {quoted(asked)}; it has {_listed(candidates)}"))


def _listed(candidates: Sequence[Candidate]) -> str:
    shown = [f"{quoted(name)} ({rows:,} × {columns:,})" for name, rows, columns in candidates[:_LISTED]]
    return ", ".join(shown) + (
        f" and {len(candidates) - _LISTED:,} more" if len(candidates) > _LISTED else ""
    )
