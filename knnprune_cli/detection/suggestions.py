"""The likeliest objectives and directions, in order, for the commands that `inspect` suggests.

The warnings speak only when they have a case. Here the user has asked, so weaker signs count too.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Floats, Indices

from ..flag_names import Flag
from ..inputs.merging import Merger
from ..inputs.model import Solutions
from ..tables import roles
from ..tables.column_specs import folded
from . import words
from .advice.columns import is_named_like_a_result, is_named_like_a_setting, wider_front
from .advice.directions import directions_of_a_front, likely_maximized
from .advice.wording import Stated, maximized_in
from .evidence import Evidence, unlikely_objectives, weigh_evidence
from .from_names import numeric_candidates, searchable, unnamed_lists
from .from_values import hints_for
from .inference.choices import Choice, Verdict, columns_of, opposite
from .inference.directions import all_rise_together
from .inference.hints import Hint, are_few_and_plainly_named, names_give_directions

_MOST_BY_NAME = 8
_FEWEST_NUMBERED_VARIABLES = 4


class Guess(NamedTuple):
    """Columns that may be the objectives."""

    columns: Sequence[int]
    reason: str
    is_sure: bool = False
    """Whether neither the names nor the values speak against these columns."""
    front: Choice | None = None
    """The directions in which the rows form a front, if that is why these columns are guessed."""


class Directions(NamedTuple):
    maximized: list[int]
    reason: str = ""
    are_open: bool = False
    """Whether nothing speaks for the direction of some objective, which is minimized only by default."""


def guesses_for_named(solutions: Solutions, reason: str) -> list[Guess]:
    """Return the objectives that a flag, the file or names settle, after any wider set that is a front."""
    is_settled = solutions.request.objectives is not None or bool(solutions.columns.declared)
    has_penalty = any(map(words.is_a_penalty, solutions.objectives))
    named = Guess(solutions.inputs.objectives, reason, is_sure=is_settled or not has_penalty)
    if len(solutions.points) > 1 and (wider := wider_front(solutions)):
        return [
            Guess(columns_of(wider), "The rows form a front only in all of these columns.", False, wider),
            named,
        ]
    return [named]


def guess_objectives(
    merger: Merger, stated: Stated, rows: Indices, sets: Indices | None, reserved: list[int]
) -> list[Guess]:
    """Return sets of numeric columns, the likeliest first. All hold those that the user's flags name."""
    columns = merger.columns
    numeric = searchable([at for at in numeric_candidates(columns) if at not in reserved])
    if len(numeric) < 2:
        return []
    values = merger.numbers(numeric)
    values = values if len(rows) == len(values) else values[rows]
    unlikely = unlikely_objectives(columns, numeric, values)
    likely = [at for at in numeric if at not in unlikely]
    varying = [at for at in _varying(numeric, values) if at in likely]
    plausible = next(each for each in (varying, likely, numeric) if len(each) > 1)
    evidence = Evidence()
    if len(plausible) > 2 and not all_rise_together(values):
        evidence = weigh_evidence(columns, numeric, values, sets, stated.directions)
    verdict = evidence.verdict
    # A setting that was swept forms a front with every result that follows it.
    hints = hints_for([columns.names[at] for at in numeric])
    places = [
        place
        for place, hint in enumerate(hints)
        if not is_named_like_a_setting(hint) and numeric[place] not in evidence.tied
    ]
    others = [numeric[place] for place in places]
    if len(others) > 1 and verdict.candidates and not set(columns_of(verdict.candidates[0])) <= set(others):
        without = weigh_evidence(columns, others, values[:, places], sets, stated.directions).verdict
        first = (without.found,) if without.found else without.candidates[:1]
        verdict = verdict._replace(candidates=(*first, *verdict.candidates))
    gaps = {
        at: np.flatnonzero(~np.isfinite(column)).tobytes()
        for at, column in zip(numeric, values.T, strict=True)
    }
    untied = [at for at in plausible if at not in evidence.tied]
    guesses = [each for each in _by_names_and_values(merger, untied, gaps, verdict) if len(each.columns) > 1]
    if evidence.identities:
        guesses = _beside_identities(guesses, evidence, merger)
    numbered = [plausible[at] for at in words.numbered_objectives([columns.names[at] for at in plausible])]
    if numbered and not (guesses and guesses[0].columns == numbered):
        guesses.insert(0, Guess(numbered, "These columns are numbered like objectives."))
    return [guess._replace(columns=sorted(stated.required.union(guess.columns))) for guess in guesses]


def _beside_identities(guesses: list[Guess], evidence: Evidence, merger: Merger) -> list[Guess]:
    """Say why columns were set aside. Parts that make a whole come second, as they may be a linear front."""
    why = f"Not all columns are independent: {evidence.describe_identities(merger.columns)}."
    guesses = [guess._replace(reason=f"{guess.reason} {why}", is_sure=False) for guess in guesses]
    mixtures = [
        Guess(each.columns, f"These form a front in any case, because {each.describe(merger.columns)}.")
        for each in evidence.identities
        if (each.weights > 0).all()
    ]
    return [*guesses[:1], *mixtures[:1], *guesses[1:]]


def _varying(numeric: list[int], values: Floats) -> list[int]:
    lows, highs = np.fmin.reduce(values, initial=np.inf), np.fmax.reduce(values, initial=-np.inf)
    return list(np.compress(lows < highs, numeric).tolist())


def _by_names_and_values(
    merger: Merger, plausible: list[int], gaps: dict[int, bytes], verdict: Verdict
) -> Iterator[Guess]:
    """`gaps` holds the rows in which each column lacks a number, as bytes, which are quick to compare."""
    names = {at: merger.columns.names[at] for at in plausible}
    hints = dict(zip(plausible, hints_for(list(names.values())), strict=True))
    # A gap in a column that is merely numeric must not cost its row.
    filled = [at for at in plausible if not gaps[at] or is_named_like_a_result(hints[at])]
    remainder = Guess(
        filled if len(filled) > 1 else plausible, "These are all columns that could be objectives."
    )
    derived = {at for at in plausible if "derived" in hints[at].roles or words.is_a_penalty(names[at])}
    results = [at for at in plausible if is_named_like_a_result(hints[at]) and at not in derived]
    by_name = (
        [Guess(results, "These columns are named like results.")] if len(results) <= _MOST_BY_NAME else []
    )

    yield Guess(
        [at for at in plausible if words.says_objective(names[at])],
        "These columns are named like objectives.",
    )
    if results and gaps[results[-1]]:
        failing = [at for at in plausible if gaps[at] == gaps[results[-1]]]
        if len(failing) < len(plausible) and len(failing) <= _MOST_BY_NAME:
            count = len(np.frombuffer(gaps[results[-1]], np.intp))
            rows = "row, probably a failed run" if count == 1 else f"{count:,} rows, probably failed runs"
            yield Guess(failing, f"These columns are empty in the same {rows}.")
    if len(plausible) == 2:
        yield remainder._replace(columns=plausible, is_sure=True)
    elif verdict.found:
        found = columns_of(verdict.found)
        is_sure = set(plausible) <= set(found) and _names_allow(verdict.found, hints, derived, results)
        yield from (each._replace(is_sure=each.is_sure and is_sure) for each in _fronts(verdict))
        if derived.intersection(found):
            yield Guess(sorted(set(found) - derived), "This leaves out what is named like a derived figure.")
        yield from by_name if len(verdict.found) < len(plausible) else ()
    else:
        fronts = list(_fronts(verdict))
        yield from _series(merger, names)
        if are_few_and_plainly_named(list(hints.values())) and not verdict.favours_fewer:
            yield remainder
        yield from fronts[:1] if verdict.favours_fewer else ()
        yield from by_name
        if results and len(last := [at for at in filled if at >= results[0]]) <= _MOST_BY_NAME:
            yield Guess(last, "Results often stand last, as these do.")
        with_gaps = [at for at in plausible if gaps[at]]
        if with_gaps == plausible[-len(with_gaps) :] and 2 * len(with_gaps) <= len(plausible):
            yield Guess(with_gaps, "Only these last columns have gaps, as the results of failed runs do.")
        yield from fronts
        yield Guess(
            _without_settings(remainder.columns, names, hints), "The other columns are named like settings."
        )
        yield remainder


def _names_allow(front: Choice, hints: dict[int, Hint], derived: set[int], results: list[int]) -> bool:
    """A front stays one when columns are added or all are reversed, so the values alone cannot be sure."""
    varying = tuple(objective for objective in front if objective[0] in hints)
    chosen = columns_of(varying)
    is_mixed = 0 < len(maximized_in(varying)) < len(varying)
    return (
        set(results) <= set(chosen)
        and derived.isdisjoint(chosen)
        and not (is_mixed and all(hints[at].maximized is None for at in chosen))
    )


def _fronts(verdict: Verdict) -> Iterator[Guess]:
    if found := verdict.found:
        yield Guess(columns_of(found), "The rows form a front in these columns.", True, found)
        if verdict.additions:
            yield Guess(
                sorted([*columns_of(found), *verdict.additions]), "These columns may belong together."
            )
    for front in verdict.candidates:
        yield Guess(
            columns_of(front), "The rows form a front in these columns, perhaps by chance.", False, front
        )


def _series(merger: Merger, names: dict[int, str]) -> Iterator[Guess]:
    """Find `y1` and `y2` side by side, and short lists of numbers. In `x1,y1,x2,y2` they are coordinates."""
    series = defaultdict(list)
    for at, name in names.items():
        match = re.fullmatch(r"(\w+?)_?\d+", folded(name))
        if match and (roles.may_hold_objectives(match[1]) or match[1] in words.LETTERS_OF_RESULTS):
            series[match[1]].append(at)
    for members in reversed(series.values()):
        if members[-1] - members[0] < len(members):
            yield Guess(members, "These columns are numbered like results.")
    for name in unnamed_lists(merger.columns):
        if len(span := merger.columns.vectors[name]) <= _MOST_BY_NAME:
            yield Guess(list(span), "These columns are one list of numbers.")


def _without_settings(among: Sequence[int], names: dict[int, str], hints: dict[int, Hint]) -> list[int]:
    """Leave out such as `width`, and a long series such as `DV0` to `DV15`."""
    stems = {at: names[at].rstrip("0123456789") for at in among}
    counts = Counter(filter(None, stems.values()))
    return [
        at
        for at in among
        if not is_named_like_a_setting(hints[at]) and counts[stems[at]] < _FEWEST_NUMBERED_VARIABLES
    ]


def guess_directions(solutions: Solutions, front: Choice | None) -> list[Directions]:
    """Return which objectives to maximize, the likeliest way first. The user's and the file's word stands."""
    stated, objectives = Stated.of(solutions), solutions.inputs.objectives
    if solutions.request.maximize is not None or solutions.columns.declared:
        return [Directions([])]
    named = likely_maximized(solutions)
    hints = [
        hint._replace(maximized=at in named)
        if hint.maximized or at in named or at in stated.minimized
        else hint
        for at, hint in zip(objectives, hints_for(solutions.objectives), strict=True)
    ]
    are_open = any(hint.maximized is None for hint in hints)
    by_names = Directions(
        named, f"{Flag.MAXIMIZE} is a guess from the column names." if named else "", are_open
    )
    if front is None or columns_of(front) != objectives:
        front = directions_of_a_front(solutions, hints)
    turned = [] if front is None else maximized_in(front)

    is_uniform = len(turned) in (0, len(objectives))
    if named == objectives and is_uniform and all("fitness" in folded(name) for name in solutions.objectives):
        return [by_names, Directions([], "Some optimizers minimize a fitness.")]
    if front is None or turned == named:
        return [by_names._replace(are_open=are_open and front is None)]
    # A front stays one if all directions are reversed, so only names can tell the two apart.
    fronts = [each for each in (front, opposite(front)) if stated.allows(each)]
    agreeing = [
        each for each in fronts if names_give_directions(tuple(enumerate(more for _, more in each)), hints)
    ]
    if agreeing:
        maximized = maximized_in(agreeing[0])
        return [Directions(maximized, "The values suggest what to maximize." if maximized else "")]
    if all(hint.maximized is None for hint in hints):
        reason = "The values cannot tell these directions from the opposite ones."
        by_values = [Directions(maximized_in(each), reason) for each in fronts]
        if turned and len(objectives) == 2:
            by_values.append(Directions([], "The two may also rise together, and not conflict."))
        return by_values
    reason = "These directions give a front, but the names suggest others."
    by_values = [Directions(maximized_in(each), reason) for each in fronts]
    # The rows outweigh a name that says to maximize, but maximizing a cost makes a front too easily.
    is_convincing = directions_of_a_front(solutions, hints) in fronts
    if is_convincing and set(maximized_in(fronts[0])) <= set(named):
        return [*by_values[:1], by_names, *by_values[1:]]
    return [by_names, *by_values]
