"""The warnings on directions, and on the dominated rows that wrong directions or pooled runs explain.

Names and values only ever suggest a direction. The flags and the file alone set one.
"""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from knnprune.arrays import Floats, for_kernel
from knnprune.kernel.columns import bounds
from knnprune.kernel.pairs import Pairs
from knnprune.selection.groups import Group, a_few_of, take_rows

from ...flag_names import Flag
from ...inputs.model import Solutions
from ...remarks import Remark
from ..from_values import hints_for
from ..inference.candidates import sample
from ..inference.choices import Choice, opposite
from ..inference.hints import Hint, names_give_directions
from ..words import is_often_maximized, is_weakly_maximized
from .wording import Stated, flag_for, group_by_flag, maximized_in

_MANY_ROWS = 10


def advise_on_directions(
    solutions: Solutions,
    groups: Sequence[Group],
    maximize: Sequence[bool],
    *,
    has_dominated: bool,
    keeps_dominated: bool,
    directions_matter: bool,
    can_group: bool,
    doubts_columns: bool,
) -> Iterator[Remark]:
    """To a user who drops, ranks or counts dominated rows, they are news only if directions explain them."""
    # Among columns that may be the wrong ones, directions that give a front mean nothing.
    if has_dominated and not doubts_columns and (ways := _ways_to_a_front(solutions, maximize)):
        if keeps_dominated:
            yield Remark.advice("dominated-rows", f"some rows are dominated; they form a front {ways}")
        else:
            yield Remark.advice(
                "doubtful-directions",
                f"a direction may be wrong; the dominated rows belong to the front {ways}",
            )
        return
    on_names = advise_on_names(solutions, maximize, solutions.inputs.objectives)
    on_conflict = _advise_on_conflict(solutions, groups, maximize) if has_dominated else None
    if directions_matter:
        yield from filter(None, (on_names, on_conflict))
    if not (has_dominated and keeps_dominated):
        return
    # Dropping rows by doubtful columns or directions would lose part of the true front.
    if doubt := on_names or on_conflict:
        remedy = "set the directions first" if directions_matter else doubt.text
        yield Remark.advice("dominated-rows", f"some rows are dominated; {remedy}")
    elif doubts_columns:
        yield Remark.advice("dominated-rows", "some rows are dominated; name the objectives first")
    elif can_group and (group_by := group_by_flag(solutions)):
        remedy = f"{group_by} prunes each run on its own, and {Flag.DOMINATED} drop leaves such rows out"
        yield Remark.advice(
            "dominated-rows", f"some rows are dominated, and several runs are pooled; {remedy}"
        )
    else:
        remedy = f"{Flag.DOMINATED} drop leaves them out"
        if not solutions.request.states_directions and not solutions.columns.declared:
            remedy = f"if less is better in every objective, {remedy}; if not, give {Flag.MAXIMIZE} COLS"
        yield Remark.advice("dominated-rows", f"some rows are dominated; {remedy}")


def likely_maximized(solutions: Solutions, among: Sequence[int] | None = None) -> list[int]:
    """Return the objectives whose names say that more is better, unless a flag or the rows say otherwise.

    The rows are compared in the columns `among`, or else in all objectives.
    """
    named = _named_as_maximized(solutions)
    overruled = _overruled_by_rows(solutions, among or solutions.inputs.objectives, named)
    return [at for at in named if at not in overruled]


def _overruled_by_rows(solutions: Solutions, among: Sequence[int], named: list[int]) -> list[int]:
    """Find such as a `complexity_score` in which the rows form a front only if it is minimized."""
    weak = [at for at in named if at in among and is_weakly_maximized(solutions.columns.names[at])]
    if not weak:
        return []
    pairs = Pairs(*sample(solutions.points, solutions.separate_fronts))

    def is_a_front(minimized: list[int]) -> bool:
        maximized = set(named).difference(minimized)
        signs = [(at in among) * (-1 if at in maximized else 1) for at in solutions.inputs.objectives]
        return not pairs.count_dominated(np.array(signs, np.int8))

    # Of two scores that rise together, the rows cannot tell which is the one to minimize.
    singles = [[at] for at in weak if is_a_front([at])]
    return next(filter(is_a_front, ([], *(singles if len(singles) == 1 else ()), weak)), [])


def _named_as_maximized(solutions: Solutions) -> list[int]:
    if solutions.request.maximize is not None:  # That flag sets all directions.
        return []
    settled = Stated.of(solutions).minimized.union(solutions.columns.declared)
    objectives = zip(
        solutions.inputs.objectives, hints_for(solutions.objectives), solutions.finite_values.T, strict=True
    )
    # Values that are all negative were probably negated for the optimizer.
    return [
        column
        for column, hint, values in objectives
        if (hint.maximized or is_often_maximized(solutions.columns.names[column]))
        and column not in settled
        and values.max() > 0
    ]


def advise_on_names(solutions: Solutions, maximize: Sequence[bool], among: Sequence[int]) -> Remark | None:
    """Warn of objectives such as `accuracy` that are minimized only because that is the default."""
    maximized = list(compress(solutions.inputs.objectives, maximize))
    doubtful = [at for at in likely_maximized(solutions) if at in among and at not in maximized]
    if not doubtful:
        return None
    claim = "is minimized, but its name" if len(doubtful) == 1 else "are minimized, but their names"
    suggest = "suggests" if len(doubtful) == 1 else "suggest"
    # --maximize replaces the file's directions, so it must repeat them.
    reverse = flag_for(Flag.MAXIMIZE, sorted(maximized + doubtful), solutions.columns)
    confirm = flag_for(Flag.MINIMIZE, doubtful, solutions.columns)
    cause = f"{solutions.list_columns(doubtful)} {claim} {suggest} that more is better"
    return Remark.advice("doubtful-directions", f"{cause}; add {reverse} if so, or {confirm} if not")


def _advise_on_conflict(
    solutions: Solutions, groups: Sequence[Group], maximize: Sequence[bool]
) -> Remark | None:
    """Warn if one row is the best in every objective, unless all directions are stated."""
    stated = Stated.of(solutions).directions.keys() | solutions.columns.declared
    open_ones = [
        at for at in compress(solutions.inputs.objectives, np.logical_not(maximize)) if at not in stated
    ]
    if not open_ones or not all(
        len(group) >= _MANY_ROWS and _has_ideal_row(take_rows(solutions.points, group), maximize)
        for group in a_few_of(groups)
    ):
        return None
    cause = "one row dominates all others, so the objectives do not conflict in these directions"
    confirm = flag_for(Flag.MINIMIZE, open_ones, solutions.columns)
    reverse = f"give {Flag.MAXIMIZE} COLS where more is better (see {solutions.inspect_command})"
    remedy = f"{reverse}, or confirm the directions with {confirm}"
    return Remark.advice("objectives-that-do-not-conflict", f"{cause}; {remedy}")


def _has_ideal_row(points: Floats, maximize: Sequence[bool]) -> bool:
    lows, highs = bounds(for_kernel(points))
    ideal = np.where(maximize, highs, lows)
    return bool((points[points[:, 0] == ideal[0]] == ideal).all(axis=1).any())


def directions_of_a_front(solutions: Solutions, hints: list[Hint]) -> Choice | None:
    """Return directions that make the rows a front, unless an identity among some objectives does that."""
    from ..identities import identity_behind
    from ..inference.directions import find_directions

    objectives = solutions.inputs.objectives
    found = find_directions(solutions.points, hints, solutions.separate_fronts)
    if found is None:
        return None
    front = tuple(zip(objectives, found, strict=True))
    return None if identity_behind(front, solutions.columns, objectives, solutions.finite_values) else front


def _ways_to_a_front(solutions: Solutions, maximize: Sequence[bool]) -> str | None:
    """Say how to make the rows a front. The opposite is one too, so name both unless something decides."""
    stated, objectives = Stated.of(solutions), solutions.inputs.objectives
    if stated.minimized and stated.directions.keys() >= set(objectives):  # The user has confirmed them all.
        return None
    hints = hints_for(solutions.objectives)
    for at in _overruled_by_rows(solutions, objectives, _named_as_maximized(solutions)):
        hints[objectives.index(at)] = Hint(maximized=False)
    if (choice := directions_of_a_front(solutions, hints)) is None:
        return None
    better = [is_maximized for _, is_maximized in choice]
    if len({ours == theirs for ours, theirs in zip(better, maximize, strict=True)}) == 1:
        return None
    ways = [choice] if names_give_directions(tuple(enumerate(better)), hints) else [choice, opposite(choice)]
    if allowed := [way for way in ways if stated.allows(way)]:
        return ", or ".join(_with_flag(way, solutions) for way in allowed)
    # The user's --maximize may be a slip. The file's word and a --minimize are not doubted.
    if solutions.request.maximize is None or solutions.columns.declared:
        return None
    return ", or ".join(
        f"{_with_flag(way, solutions)} in place of your {Flag.MAXIMIZE}"
        if maximized_in(way)
        else f"without {Flag.MAXIMIZE}"
        for way in ways
        if stated.minimized.isdisjoint(maximized_in(way))
    )


def _with_flag(way: Choice, solutions: Solutions) -> str:
    maximized = maximized_in(way)
    if not maximized:
        return f"with {Flag.MINIMIZE} all"
    if len(maximized) == len(way) and solutions.request.maximize is None:
        return f"with {Flag.MAXIMIZE} all"
    return f"with {flag_for(Flag.MAXIMIZE, maximized, solutions.columns)}"
