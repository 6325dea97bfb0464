"""The steps of `inspect`: open the likeliest table, describe it, and try commands on it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, compress, islice
from typing import NamedTuple

import numpy as np

from ...detection.advice.columns import looks_transposed
from ...detection.advice.wording import Stated
from ...detection.choosing import objectives_of, reserved_columns
from ...detection.from_names import Chosen, Role, roles_of_columns
from ...detection.suggestions import Guess, guess_objectives, guesses_for_named
from ...detection.words import says_objective
from ...errors import KnnpruneError, UsageError
from ...formats.opening import read_table
from ...inputs.groups import separate_fronts
from ...inputs.merging import merge
from ...inputs.model import Solutions
from ...inputs.request import resolve_flags
from ...inputs.screening import screen
from ...remarks import Remark
from ...storage.loading import Source, open_source
from ...tables.choice import Candidate, SeveralTablesError
from ...tables.options import ReadOptions
from ...tables.table import Table
from ..progress import UNSEEN, Progress
from ..reading import refusal_of, remarks_on, solutions_of
from .commands import Suggestion, Trials
from .counting import Count
from .profiles import Profile, profile_columns

_MOST_SUGGESTIONS = 3
_FIRST_LINE = {False: "a row", True: "the header"}


class InspectSettings(NamedTuple):
    reading: ReadOptions
    threads: int | None = None
    encoding: str = "utf-8"
    """That of the output, in which the suggested commands must be spelled."""


class Front(NamedTuple):
    """What the given flags make of the rows."""

    objectives: tuple[str, ...]
    maximize: tuple[bool, ...]
    is_guessed: bool
    valid: int
    counted: Count


class RowCounts(NamedTuple):
    """Each is a part of the one before."""

    finished: int
    passing: int
    feasible: int


@dataclass(frozen=True)
class Inspection:
    table: Table
    settings: InspectSettings
    tables: Sequence[Candidate]
    is_ambiguous: bool
    """Whether `prune` would refuse to choose among the tables. The likeliest is described."""
    profiles: list[Profile]
    roles: list[Role]
    rows: RowCounts
    front: Front | None
    refusal: str | None
    """Why `prune` would take no objectives from the table with the given flags."""
    remarks: list[Remark]
    suggestions: list[Suggestion]

    def how_read(self) -> dict[str, str]:
        packing = self.table.origin.compression
        return ({"packed with": packing} if packing else {}) | self.table.how_read()

    def is_chosen(self, candidate: Candidate) -> bool:
        return candidate.name == (self.table.table_name or "")

    @cached_property
    def positions(self) -> list[int]:
        """The position by which `-c` takes each column. The fields of a bundle share one."""
        return [position for position, span in enumerate(self.table.columns.positions(), 1) for _ in span]


def inspect_file(path: str, settings: InspectSettings, progress: Progress = UNSEEN) -> Inspection:
    progress.begin_reading([path])
    source = open_source(path, settings.reading.max_size, settings.reading.opening_flags())
    ambiguity = None
    try:
        table = read_table(source, settings.reading)
    except SeveralTablesError as error:
        ambiguity = error
        table, reading = _likeliest_table(source, settings.reading, error)
        settings = settings._replace(reading=reading)
    study = _Study(table, settings)

    progress.begin("describing the columns")
    profiles = profile_columns(table)
    progress.begin("counting non-dominated rows")
    front = study.front()
    suggestions = _first_few(_suggestions(source, study, settings, ambiguity)) if table.row_count else []
    return Inspection(
        table,
        settings,
        _with_own(table, ambiguity.candidates if ambiguity else table.tables_in_file()),
        ambiguity is not None,
        profiles,
        roles_of_columns(study.request.columns, study.chosen, study.request.grouping),
        study.row_counts(),
        front,
        refusal_of(table, settings.reading) or study.refusal,
        remarks_on(table, study.request),
        suggestions,
    )


class _Study:
    """One table under the given flags."""

    def __init__(self, table: Table, settings: InspectSettings) -> None:
        table.keep_in_memory()
        self.table, self._merger = table, merge([table])
        request = resolve_flags(settings.reading, self._merger)
        self._trials = Trials(self._merger, settings.reading, request, settings.threads, settings.encoding)
        self.request = self._trials.request
        self._screening = screen(self._merger, self.request)
        self.chosen: Chosen | None = None
        self.refusal: str | None = None
        try:
            self.chosen = objectives_of(self._merger, self.request, self._screening)
        except UsageError:
            raise
        except KnnpruneError as error:
            self.refusal = str(error)

    def row_counts(self) -> RowCounts:
        screening = screen(self._merger, replace(self.request, infeasible="warn"))
        left_out = screening.left_out, screening.left_out | screening.infeasible
        finished = self.table.row_count - screening.unfinished
        return RowCounts(finished, *(int(np.count_nonzero(~rows)) for rows in left_out))

    @cached_property
    def _solutions(self) -> Solutions | None:
        """What `prune` would work on, if it did not stop at bad rows."""
        if self.chosen is None or not self.table.row_count:
            return None
        request = replace(self.request, invalid="drop") if self.request.invalid == "error" else self.request
        return solutions_of(self._merger, request, self._screening, self.chosen)

    def front(self) -> Front | None:
        if (solutions := self._solutions) is None:
            return None
        counted = self._trials.count(solutions)
        return Front(
            solutions.objectives, solutions.maximize, solutions.guessed, len(solutions.points), counted
        )

    def suggestions(self) -> Iterator[Suggestion]:
        """One variant of a sure guess comes before the next guess. All other variants come last."""
        postponed = []
        for guess in self._guesses():
            commands = self._trials.suggestions(guess)
            yield from islice(commands, 2 if guess.is_sure else 1)
            postponed.append(commands)
        yield from chain(*postponed)

    def _guesses(self) -> list[Guess]:
        request, screening, rows = self.request, self._screening, np.flatnonzero(~self._screening.left_out)
        if not len(rows):
            return []
        if self.chosen and self._solutions and not self.chosen.guessed:
            reason = "" if request.objectives else f"These columns are {self.chosen.reason}."
            return guesses_for_named(self._solutions, reason)
        sets = separate_fronts(self._merger, rows, [key.codes[rows] for key in screening.keys])
        return guess_objectives(
            self._merger, Stated.by(request), rows, sets, reserved_columns(request, screening)
        )


def _likeliest_table(
    source: Source, options: ReadOptions, error: SeveralTablesError
) -> tuple[Table, ReadOptions]:
    # Of tables with a row for each solution, the others hold the variables.
    rows = error.candidates[0].rows
    named = [each for each in error.candidates if each.rows == rows and says_objective(each.name)]
    for candidate in (*named, *error.candidates):
        reading = replace(options, table=candidate.name)
        with suppress(KnnpruneError):
            return read_table(source, reading), reading
    raise error


def _with_own(table: Table, candidates: Sequence[Candidate]) -> Sequence[Candidate]:
    """Add the table that was read, if it is the file's only one or `--table` has joined it from several."""
    own = Candidate(table.table_name or "", table.row_count, len(table.columns.names))
    return candidates if any(each.name == own.name for each in candidates) else [own, *candidates]


def _likelier_readings(table: Table, options: ReadOptions) -> Iterator[tuple[ReadOptions, str]]:
    if table.lines_of_prose:
        yield replace(options, skip_rows=table.lines_of_prose), "The lines above the rows seem to be prose."
    numeric = list(compress(table.columns.names, table.columns.numeric))
    if not (options.transpose or options.objectives) and looks_transposed(table.row_count, numeric):
        yield replace(options, transpose=True), "Each column seems to be a solution."


def _suggestions(
    source: Source, study: _Study, settings: InspectSettings, ambiguity: SeveralTablesError | None
) -> Iterator[Suggestion]:
    """Yield the commands for this table, and among them those that read the file in another way."""
    table, options = study.table, settings.reading

    def best_with(reading: ReadOptions, reason: str) -> Iterator[Suggestion]:
        with suppress(KnnpruneError):
            other = read_table(source, reading)
            commands = _Study(other, settings._replace(reading=reading)).suggestions()
            for best in islice(commands, 0 if refusal_of(other, reading) else 1):
                yield best._replace(reasons=(reason, *best.reasons))

    if table.why_unreadable:  # Unlike a doubt that the suggested objectives settle, this is the user's.
        for header, role in _FIRST_LINE.items() if options.header is None else ():
            yield from best_with(replace(options, header=header), f"This takes the first line as {role}.")
        return
    for reading, reason in _likelier_readings(table, options):
        yield from best_with(reading, reason)
    own = study.suggestions()
    for best in islice(own, 1):
        yield best
        if ambiguity and ambiguity.as_sets:
            reading = replace(best.reading, table=ambiguity.as_sets, per_set=True)
            for each in best_with(reading, "The same for each table, pruned on its own."):
                yield each._replace(is_sure=best.is_sure)
    alternatives = ambiguity.candidates if ambiguity and not ambiguity.as_sets else ()
    for other in islice((each for each in alternatives if each.name != options.table), 1):
        yield from best_with(replace(options, table=other.name), "This is the next table.")
    yield from own


def _first_few(suggestions: Iterator[Suggestion]) -> list[Suggestion]:
    """Return the first that differ. The rest are never tried."""
    distinct: dict[object, Suggestion] = {}
    for each in suggestions:
        distinct.setdefault(each.reading, each)
        if len(distinct) == _MOST_SUGGESTIONS:
            break
    return list(distinct.values())
