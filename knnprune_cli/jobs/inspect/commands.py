"""The `prune` commands to suggest. Each is tried on the table as `prune` would run it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...detection.advice.constraints import find_lookalike
from ...detection.advice.near_copies import count_of_copies
from ...detection.advice.penalties import find_outliers
from ...detection.advice.wording import condition_text
from ...detection.choosing import objectives_of
from ...detection.statuses import find_status
from ...detection.suggestions import Directions, Guess, guess_directions
from ...errors import KnnpruneError
from ...flag_names import Flag
from ...inputs.groups import pooled_runs
from ...inputs.merging import Merger
from ...inputs.model import Solutions
from ...inputs.request import Named, Request, RowTest
from ...inputs.screening import screen
from ...printable import excerpt, printable
from ...tables.column_specs import resolves_to, spell
from ...tables.options import ReadOptions
from ..reading import solutions_of
from .counting import Count, count_nondominated

_SHARE_OF_COPIES_TO_MENTION = 0.2


class Suggestion(NamedTuple):
    reading: ReadOptions
    drops_dominated: bool
    objectives: tuple[str, ...]
    maximize: tuple[bool, ...]
    counted: Count
    reasons: tuple[str, ...]
    is_sure: bool
    """Whether the user, the file, the names or the values leave little doubt about the columns."""


class Trials:
    """Tries variants of the user's request on one table. Only a finished suggestion is spelled as flags."""

    def __init__(
        self, merger: Merger, options: ReadOptions, request: Request, threads: int | None, encoding: str
    ) -> None:
        """Names that the `encoding` of the output lacks are given as positions."""
        self._merger, self._options, self._threads, self._encoding = merger, options, threads, encoding
        self.request = replace(request, infeasible="drop") if request.infeasible == "warn" else request
        """The user's, as with `--dominated drop`."""
        self._counts: dict[object, Count] = {}

    def solutions(self, request: Request) -> Solutions:
        """Read as `prune` does, and with `--invalid drop` if there is no other way."""
        screening = screen(self._merger, request)
        chosen = objectives_of(self._merger, request, screening)
        try:
            return solutions_of(self._merger, request, screening, chosen)
        except KnnpruneError:
            return solutions_of(self._merger, replace(request, invalid="drop"), screening, chosen)

    def count(self, solutions: Solutions) -> Count:
        request, maximize = solutions.request, solutions.maximize
        key = (
            *solutions.inputs.objectives,
            maximize,
            request.log,
            request.where,
            request.group_by,
            request.per_set,
        )
        if key not in self._counts:
            self._counts[key] = count_nondominated(
                solutions.points, maximize, solutions.labelings, self._threads
            )
        return self._counts[key]

    def suggestions(self, guess: Guess) -> Iterator[Suggestion]:
        """Yield the likeliest command for these columns, and then its variants. None of them fails."""
        try:
            yield from self._suggestions(guess)
        except KnnpruneError:  # such as more objectives than the limit
            return

    def _suggestions(self, guess: Guess) -> Iterator[Suggestion]:
        named = Named(tuple(guess.columns))
        if resolves_to(self._spell(named), self._merger.columns) != list(guess.columns):
            return
        unscreened = self.solutions(replace(self.request, objectives=named, is_auto=False))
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
        if solutions.has_sets and not self.request.per_set:
            why = "Each set is pruned on its own."
            per_set = self.solutions(replace(solutions.request, per_set=True))
            yield self._suggestion(per_set, guess, likeliest, why_screened, why)
        elif solutions.groups is None and (runs := self._runs(solutions)):
            grouped = self.solutions(replace(solutions.request, group_by=Named(tuple(runs))))
            names = " and ".join(printable(solutions.merger.columns.names[at]) for at in runs)
            why = f"The rows are pruned separately for each {names}."
            yield self._suggestion(grouped, guess, likeliest, why_screened, why)
        for directions in reversals:
            yield self._suggestion(solutions, guess, directions, why_screened)

    def _successful_rows(self, solutions: Solutions) -> tuple[Solutions, str]:
        """Leave out the runs whose status is no success, unless the user's flags deal with that column."""
        status, request = find_status(solutions), solutions.request
        tested = (column for test in request.where for column in test.named.columns)
        if status is None or status.column in (*request.grouping, *tested):
            return solutions, ""
        test = RowTest.on([status.column], "==", status.success)
        condition = condition_text(test, solutions.columns)
        why = f"{printable(condition)} leaves out runs marked {excerpt(status.commonest_other)} or the like"
        return self._where(solutions, [test]), f"{why}, whose results may be false."

    def _feasible_rows(self, solutions: Solutions) -> Iterator[tuple[Solutions, str]]:
        """Yield each likely way to apply columns that look like constraints, with its reason."""
        if (lookalike := find_lookalike(solutions)) is None:
            yield solutions, ""
            return
        for way in lookalike.ways:
            conditions = [condition_text(test, solutions.columns) for test in way]
            assumption = f"This assumes that {printable(' with '.join(conditions))} means feasible."
            why = f"{Flag.WHERE} keeps the feasible rows." if lookalike.is_sure else assumption
            yield self._where(solutions, way), why
        if not lookalike.is_sure:
            yield solutions, "Infeasible rows may be kept too."

    def _runs(self, solutions: Solutions) -> list[int]:
        runs = pooled_runs(solutions.merger, solutions.all_row_numbers())
        return [at for at in runs if at not in solutions.inputs.objectives]

    def _where(self, solutions: Solutions, tests: Sequence[RowTest]) -> Solutions:
        where = (*solutions.request.where, *tests)
        return self.solutions(replace(solutions.request, where=where, invalid=self.request.invalid))

    def _without_outliers(self, solutions: Solutions, why_screened: str) -> tuple[Solutions, str]:
        """Deal with rows so far out that they would squeeze the others, where that does no harm."""
        outliers = find_outliers(solutions, [range(len(solutions.points))])
        if outliers and outliers.are_penalties:
            return self._where(
                solutions, outliers.limits
            ), f"{why_screened} {Flag.WHERE} leaves out penalty values."
        if outliers and outliers.span_decades and solutions.request.log is None:
            logarithmic = self.solutions(replace(solutions.request, log=Named(tuple(outliers.columns))))
            return logarithmic, f"{why_screened} {Flag.LOG} suits values that span orders of magnitude."
        return solutions, why_screened

    def _suggestion(
        self, solutions: Solutions, guess: Guess, directions: Directions, *reasons: str
    ) -> Suggestion:
        if maximized := directions.maximized:
            is_all = len(maximized) == len(solutions.objectives)
            named = Named((), "all", is_all=True) if is_all else Named(tuple(maximized))
            solutions = self.solutions(replace(solutions.request, maximize=named))
        count, given, reading = self.count(solutions), self._options, self._as_flags(solutions.request)
        drops_dominated = count.nondominated < count.among
        # The rows were read with --infeasible drop. That need not be spelled out if it is implied or idle.
        if drops_dominated or not len(solutions.dropped_as_infeasible):
            reading = replace(reading, infeasible=given.infeasible)
        if drops_dominated and directions.are_open:
            reasons += (f"Check the directions: an objective is minimized unless {Flag.MAXIMIZE} names it.",)
        if reading.invalid != given.invalid:
            reasons += (f"{Flag.INVALID} drop leaves out rows that lack a number.",)
        if count.copies > _SHARE_OF_COPIES_TO_MENTION * count.nondominated:
            copies = count_of_copies(count.copies)
            reasons += (
                f"Add {Flag.UNIQUE} to leave out {copies}, which a percentage in {Flag.N} would count.",
            )
        return Suggestion(
            reading,
            drops_dominated,
            solutions.objectives,
            solutions.maximize,
            count,
            tuple(each.strip() for each in (guess.reason, directions.reason, *reasons) if each),
            # Columns that were guessed from a front are in doubt if it leaves rows dominated after all.
            guess.is_sure and not (guess.front and drops_dominated),
        )

    def _as_flags(self, request: Request) -> ReadOptions:
        def spelled(named: Named | None) -> str | None:
            return None if named is None else self._spell(named)

        return replace(
            self._options,
            objectives=spelled(request.objectives),
            maximize=spelled(request.maximize),
            log=spelled(request.log),
            where=tuple(test.as_condition(self._spell(test.named)) for test in request.where),
            group_by=spelled(request.group_by),
            per_set=request.per_set,
            infeasible=request.infeasible,
            invalid=request.invalid,
        )

    def _spell(self, named: Named) -> str:
        if named.text is not None:
            return named.text
        columns = self._merger.columns
        spec = spell(list(named.columns), columns)
        is_printable = spec.encode(self._encoding, "replace").decode(self._encoding) == spec
        return spec if is_printable else spell(list(named.columns), replace(columns, named=False))
