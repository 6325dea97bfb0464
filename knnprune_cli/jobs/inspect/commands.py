"""The `prune` commands to suggest. Each is tried on the table as `prune` would run it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...detection.advice.constraints import find_lookalike
from ...detection.advice.near_copies import count_of_copies
from ...detection.advice.penalties import find_outliers
from ...detection.statuses import find_status
from ...detection.suggestions import Directions, Guess, guess_directions
from ...errors import KnnpruneError
from ...inputs.groups import pooled_runs
from ...inputs.model import Solutions
from ...printable import excerpt, printable
from ...tables.column_specs import resolve, spell
from ...tables.conditions import parse_condition
from ...tables.options import ReadOptions
from ..selecting import labelings_of
from .counting import Count, count_nondominated
from .parsed import ParsedTable

_SHARE_OF_COPIES_TO_MENTION = 0.2


class Suggestion(NamedTuple):
    reading: ReadOptions
    per_set: bool
    drops_dominated: bool
    objectives: tuple[str, ...]
    maximize: tuple[bool, ...]
    counted: Count
    reasons: tuple[str, ...]
    is_sure: bool
    """Whether the user, the file, the names or the values leave little doubt about the columns."""


class Trials:
    """Tries flags on one table."""

    def __init__(self, parsed: ParsedTable, per_set: bool, threads: int | None, encoding: str) -> None:
        """Names that the `encoding` of the output lacks are given as positions."""
        self.parsed, self._per_set, self._threads, self._encoding = parsed, per_set, threads, encoding
        self._counts: dict[object, Count] = {}

    def solutions(self, reading: ReadOptions) -> Solutions:
        """Read as `--dominated drop` does, and with `--invalid drop` if there is no other way."""
        reading = replace(reading, infeasible="drop") if reading.infeasible == "warn" else reading
        try:
            return self.parsed.solutions(reading)
        except KnnpruneError:
            return self.parsed.solutions(replace(reading, invalid="drop"))

    def count(self, solutions: Solutions, per_set: bool) -> Count:
        reading = solutions.options
        maximize = solutions.directions(reading.directions)
        key = (*solutions.inputs.objectives, maximize, reading.log, reading.where, reading.group_by, per_set)
        if key not in self._counts:
            labelings = labelings_of(solutions, per_set)
            self._counts[key] = count_nondominated(solutions.points, maximize, labelings, self._threads)
        return self._counts[key]

    def suggestions(self, guess: Guess) -> Iterator[Suggestion]:
        """Yield the likeliest command for these columns, and then its variants. None of them fails."""
        try:
            yield from self._suggestions(guess)
        except KnnpruneError:  # such as more objectives than the limit
            return

    def _suggestions(self, guess: Guess) -> Iterator[Suggestion]:
        unscreened = self.solutions(replace(self.parsed.options, objectives=self._spell(guess.columns)))
        if unscreened.inputs.objectives != list(guess.columns) or not len(unscreened.points):
            return
        successful, why_successful = self._successful_rows(unscreened)
        (solutions, why_screened), *others = (
            self._without_outliers(feasible, f"{why_successful} {why_feasible}".strip())
            for feasible, why_feasible in self._feasible_rows(successful)
        )
        likeliest, *reversals = guess_directions(solutions, guess.front)
        yield self._suggestion(solutions, guess, likeliest, why_screened)
        for other, why in others:
            yield self._suggestion(other, guess, likeliest, why)
        if solutions.has_sets and not self._per_set:
            why = "Each set is pruned on its own."
            yield self._suggestion(solutions, guess, likeliest, why_screened, why, per_set=True)
        elif solutions.groups is None and (runs := self._runs(solutions)):
            grouped = self.solutions(replace(solutions.options, group_by=self._spell(runs)))
            names = " and ".join(printable(solutions.merger.columns.names[at]) for at in runs)
            why = f"The rows are pruned separately for each {names}."
            yield self._suggestion(grouped, guess, likeliest, why_screened, why)
        for directions in reversals:
            yield self._suggestion(solutions, guess, directions, why_screened)

    def _successful_rows(self, solutions: Solutions) -> tuple[Solutions, str]:
        """Leave out the runs whose status is no success, unless the user's flags deal with that column."""
        status, options, merger = find_status(solutions), solutions.options, solutions.merger
        specs = filter(None, (options.group_by, *(condition.columns for condition in options.where)))
        if status is None or any(
            status.column in resolve(spec, merger.columns, "--where", merger.model.origin) for spec in specs
        ):
            return solutions, ""
        condition = f"{self._spell([status.column])}=={status.success}"
        why = f"{printable(condition)} leaves out runs marked {excerpt(status.commonest_other)} or the like"
        return self._where(solutions, [condition]), f"{why}, whose results may be false."

    def _feasible_rows(self, solutions: Solutions) -> Iterator[tuple[Solutions, str]]:
        """Yield each likely way to apply columns that look like constraints, with its reason."""
        if (lookalike := find_lookalike(solutions)) is None:
            yield solutions, ""
            return
        for way in lookalike.ways:
            conditions = [self._spell(columns) + test for columns, test in way]
            assumption = f"This assumes that {printable(' with '.join(conditions))} means feasible."
            why = "--where keeps the feasible rows." if lookalike.is_sure else assumption
            yield self._where(solutions, conditions), why
        if not lookalike.is_sure:
            yield solutions, "Infeasible rows may be kept too."

    def _runs(self, solutions: Solutions) -> list[int]:
        runs = pooled_runs(solutions.merger, solutions.all_row_numbers())
        return [at for at in runs if at not in solutions.inputs.objectives]

    def _where(self, solutions: Solutions, conditions: Sequence[str]) -> Solutions:
        where = (*solutions.options.where, *map(parse_condition, conditions))
        return self.solutions(replace(solutions.options, where=where, invalid=self.parsed.options.invalid))

    def _without_outliers(self, solutions: Solutions, why_screened: str) -> tuple[Solutions, str]:
        """Deal with rows so far out that they would squeeze the others, where that does no harm."""
        outliers = find_outliers(solutions, [range(len(solutions.points))])
        if outliers and outliers.are_penalties:
            conditions = [self._spell([column]) + test for column, test in outliers.limits]
            return self._where(solutions, conditions), f"{why_screened} --where leaves out penalty values."
        if outliers and outliers.span_decades and solutions.options.log is None:
            logarithmic = self.solutions(replace(solutions.options, log=self._spell(outliers.columns)))
            return logarithmic, f"{why_screened} --log suits values that span orders of magnitude."
        return solutions, why_screened

    def _suggestion(
        self, solutions: Solutions, guess: Guess, directions: Directions, *reasons: str, per_set: bool = False
    ) -> Suggestion:
        given, reading, per_set = self.parsed.options, solutions.options, per_set or self._per_set
        if directions.maximized:
            is_all = len(directions.maximized) == len(solutions.objectives)
            maximize = "all" if is_all else self._spell(directions.maximized)
            reading = replace(reading, directions=reading.directions._replace(maximize=maximize))
        count = self.count(replace(solutions, options=reading), per_set)
        drops_dominated = count.nondominated < count.among
        # The rows were read with --infeasible drop. That need not be spelled out if it is implied or idle.
        if drops_dominated or not self.parsed.screening.infeasible.any():
            reading = replace(reading, infeasible=given.infeasible)
        if drops_dominated and directions.are_open:
            reasons += ("Check the directions: an objective is minimized unless --maximize names it.",)
        if reading.invalid != given.invalid:
            reasons += ("--invalid drop leaves out rows that lack a number.",)
        if count.copies > _SHARE_OF_COPIES_TO_MENTION * count.nondominated:
            copies = count_of_copies(count.copies)
            reasons += (f"Add --unique to leave out {copies}, which a percentage in -n would count.",)
        return Suggestion(
            reading,
            per_set,
            drops_dominated,
            solutions.objectives,
            solutions.directions(reading.directions),
            count,
            tuple(each.strip() for each in (guess.reason, directions.reason, *reasons) if each),
            # Columns that were guessed from a front are in doubt if it leaves rows dominated after all.
            guess.is_sure and not (guess.front and drops_dominated),
        )

    def _spell(self, chosen: Sequence[int]) -> str:
        columns = self.parsed.merger.columns
        spec = spell(list(chosen), columns)
        is_printable = spec.encode(self._encoding, "replace").decode(self._encoding) == spec
        return spec if is_printable else spell(list(chosen), replace(columns, named=False))
