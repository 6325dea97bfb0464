"""Which of a file's sheets, arrays, variables or keys to read."""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import KnnpruneError, UsageError
from ..flag_names import Flag
from ..printable import printable
from ..shell import shell_word
from ..storage.origin import Origin
from .column_specs import folded

_LISTED = 12


class Candidate(NamedTuple):
    """A table in a file, under the whole name that `--table` takes."""

    name: str
    rows: int
    columns: int


class SeveralTablesError(KnnpruneError):
    """No table is plainly meant. The `candidates` are all tables of the file, the likeliest first.

    `as_sets` is a name for `--table`, such as `*`, that takes each of the likely tables as a set.
    """

    def __init__(self, problem: str, candidates: Sequence[Candidate], as_sets: str | None = None) -> None:
        advice = f"{Flag.TABLE} NAME picks one"
        if as_sets:
            advice += f", and {Flag.TABLE} {printable(shell_word(as_sets))} {Flag.PER_SET} prunes each"
        super().__init__(f"{problem}; {advice}")
        self.problem, self.candidates, self.as_sets = problem, candidates, as_sets

    def __reduce__(self) -> tuple[object, ...]:
        """Let it travel back from a worker process."""
        return SeveralTablesError, (self.problem, self.candidates, self.as_sets)


def choose_table(candidates: Sequence[Candidate], asked: str | None, origin: Origin) -> int:
    """Return the position of the candidate that `--table` names or, without that flag, of the only one.

    A format narrows the candidates first, where it can tell that some are not meant.
    """
    if not candidates:
        raise origin.error("holds no table of numbers")
    if asked is None:
        if len(candidates) > 1:
            raise SeveralTablesError(
                origin.says(f"has several tables: {_listed(candidates, origin)}"), candidates
            )
        return 0
    for spelling in (str, folded):
        named = [at for at, each in enumerate(candidates) if spelling(each.name) == spelling(asked)]
        if len(named) == 1:
            return named[0]
    problem = f"no table is named '{printable(asked)}'; it has {_listed(candidates, origin)}"
    raise UsageError(origin.says(f"{Flag.TABLE}: {problem}"))


def _listed(candidates: Sequence[Candidate], origin: Origin) -> str:
    """Return the first tables with their sizes. Names are whole, so that they can be pasted."""
    shown = ", ".join(
        f"'{printable(each.name)}' ({each.rows:,} × {each.columns:,})" for each in candidates[:_LISTED]
    )
    if len(candidates) <= _LISTED:
        return shown
    command = Origin(origin.path).inspect_command  # without the --table that may have failed
    return f"{shown} and {len(candidates) - _LISTED:,} more ({command} lists all)"
