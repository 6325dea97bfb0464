"""The one warning on objectives that the user did not name, and the advice on a bad cell among them."""

import re
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Mask

from ...flag_names import Flag, Short
from ...inputs.merging import Merger
from ...inputs.model import Solutions
from ...inputs.request import Request
from ...printable import plural
from ...remarks import Remark
from ...tables import roles
from ...tables.column_specs import folded, spell
from ...tables.columns import TRANSPOSE_ADVICE
from ..evidence import Evidence, unlikely_objectives, weigh_evidence
from ..from_names import MAX_OBJECTIVES, numeric_candidates, unnamed_lists
from ..from_values import counts_rows, hints_for, mention_additions
from ..inference.candidates import some_pair_is_a_front
from ..inference.choices import Choice, Verdict, columns_of, opposite
from ..inference.hints import Hint, are_few_and_plainly_named, names_give_directions
from ..words import numbered_objectives
from .directions import likely_maximized
from .wording import Stated, all_minimized, flag_for, group_by_flag, maximized_in

_TRANSPOSED_WIDTH, _TRANSPOSED_RATIO, _TRANSPOSED_ROWS = 8, 3, 20
_NUMBERED = r"(?i)(?:(?:sol|solution|point|design|ind|individual|column|col|v|s|p)[ _]?)?\d+"
_MOST_ROWS_READ_AGAIN = 100_000
_MOST_OFFERED_BY_NAME = 5


class Finding(NamedTuple):
    advice: Remark | None = None
    are_wrong: bool = False
    """Whether there is a case against the columns, and not just none for them."""
    remaining: Sequence[int] = ()
    """The columns that remain objectives, if the advice only leaves some out and names no directions."""


def advise_on_columns(solutions: Solutions, maximize: Sequence[bool], can_group: bool) -> Finding:
    """Check objectives that were taken for being numeric, or for names like `f1`, against the values."""
    if not solutions.guessed:
        return _advise_on_omitted(solutions)
    may_be_transposed = not (solutions.request.is_transposed or solutions.request.required)
    if may_be_transposed and looks_transposed(solutions.inputs.row_count, solutions.objectives):
        shape = f"{plural(len(solutions.points), 'row')} of {len(solutions.objectives)} objectives"
        text = f"only {shape}; {TRANSPOSE_ADVICE}, and if not, {_how_to_name(solutions.merger)}"
        return Finding(Remark.advice("more-columns-than-rows", text), are_wrong=True)
    return _advise_on_guess(solutions, maximize, can_group)


def _advise_on_guess(solutions: Solutions, maximize: Sequence[bool], can_group: bool) -> Finding:
    columns, taken, stated = solutions.columns, solutions.inputs.objectives, Stated.of(solutions)
    unlikely = [
        at for at in unlikely_objectives(columns, taken, solutions.finite_values) if at not in stated.required
    ]
    plausible = [at for at in taken if at not in unlikely]
    are_plain = are_few_and_plainly_named(hints_for([columns.names[at] for at in plausible]))
    unlikely = [at for at in unlikely if not _is_idle_constraint(solutions, at)]
    # Of three columns only a pair could be named, and ruling that out early speeds up a batch.
    is_settled = len(plausible) <= 2 or (
        are_plain
        and not unlikely
        and not some_pair_is_a_front(solutions.finite_values, solutions.separate_fronts)
    )
    evidence = Evidence() if is_settled else _weigh(solutions, maximize, has_suspects=bool(unlikely))
    verdict = evidence.verdict

    guess = f"all {len(taken)} numeric columns were taken as objectives"
    lists = [name for name in unnamed_lists(columns) if columns.vectors[name][0] not in taken]
    remaining: list[int] = []
    if lists and (unlikely or not (is_settled or len(verdict.found or ()) == len(taken))):
        offers = [all_minimized(columns.vectors[name]) for name in lists]
        text = f"{guess}, but the objectives may be in a list; {_offer(offers, stated, solutions.merger)}"
    elif evidence.identities:
        text = f"{guess}, but {_name_identities(solutions, evidence, plausible)}"
    elif verdict.found and (
        len(stated.fit(verdict.found)) < len(plausible)
        or (unlikely and _names_say_maximize(verdict.found, solutions))
    ):
        text = _name_front(solutions, verdict.found, stated) + mention_additions(columns, verdict)
    elif verdict.favours_fewer:
        offers = [_as_named(choice, solutions) for choice in verdict.candidates]
        text = (
            f"{guess}, but the rows form a front in fewer columns; {_offer(offers, stated, solutions.merger)}"
        )
    elif not (verdict.found or are_plain or is_settled) or not plausible:
        text, remaining = f"{guess}, which may be wrong; {_how_to_name(solutions.merger)}", plausible
        if not unlikely:
            return Finding(
                Remark.advice("guessed-objectives", _name_numbered(solutions, plausible, verdict) or text)
            )
    elif unlikely:
        text, remaining = _name_suspects(solutions, unlikely, plausible), plausible
    else:
        return Finding()
    if numbered := _name_numbered(solutions, plausible, verdict):
        text, remaining = numbered, []
    if group_by := group_by_flag(solutions) if can_group else None:
        text += f"; {group_by} prunes each run on its own"
    return Finding(Remark.advice("guessed-objectives", text), are_wrong=True, remaining=remaining)


def _weigh(solutions: Solutions, maximize: Sequence[bool], has_suspects: bool) -> Evidence:
    taken = solutions.inputs.objectives
    # In `stats`, a direction may also come from the reference set.
    directions = Stated.of(solutions).directions | dict.fromkeys(compress(taken, maximize), True)
    evidence = weigh_evidence(
        solutions.columns, taken, solutions.finite_values, solutions.separate_fronts, directions
    )
    # An identity takes the ground from advice, but is no cause for a warning: a true front may have one.
    return (
        Evidence(Verdict(all_minimized(taken)))
        if evidence.fits_all_columns and not has_suspects
        else evidence
    )


def advise_on_bad_cell(merger: Merger, request: Request, guessed: list[int], column: int, rows: Mask) -> str:
    """Say what to do about a bad cell in a guessed `column`. Dropping its row would be right only by luck."""
    columns, stated = merger.columns, Stated.by(request)
    hints = dict(zip(guessed, hints_for([columns.names[at] for at in guessed]), strict=True))
    offers: Sequence[Choice] = ()
    if not (is_named_like_a_result(hints[column]) or column in stated.required):
        values = merger.numbers(guessed)[rows]
        is_complete = np.isfinite(values).all(axis=0) & np.not_equal(guessed, column)
        complete, values = np.compress(is_complete, guessed).tolist(), values[:, is_complete]
        unlikely = unlikely_objectives(columns, complete, values)
        by_name = [at for at in complete if at not in unlikely and not is_named_like_a_setting(hints[at])]
        if 2 <= len(by_name) <= _MOST_OFFERED_BY_NAME:
            offers = [all_minimized(by_name)]
        if len(by_name) > 2:
            offers = (
                _likely(weigh_evidence(columns, complete, values, None, stated.directions).verdict) or offers
            )
    naming = _offer(offers, stated, merger) if offers else _how_to_name(merger)
    dropping = f"if it is an objective, {Flag.INVALID} drop leaves such rows out"
    return f"this column was only guessed to be an objective; {naming}; {dropping}"


def _advise_on_omitted(solutions: Solutions) -> Finding:
    """`f1` and `f2` may be two frequencies. Warn if the rows are a front only together with other columns."""
    if not (best := wider_front(solutions)):
        return Finding()
    taken, stated = solutions.inputs.objectives, Stated.of(solutions)
    omitted = solutions.list_columns([at for at in columns_of(best) if at not in taken])
    cause = f"{solutions.list_columns(taken)} were taken as objectives because of their names"
    text = (
        f"{cause}, but the rows form a front only with {omitted}; {_offer([best], stated, solutions.merger)}"
    )
    return Finding(Remark.advice("guessed-objectives", text), are_wrong=True)


def wider_front(solutions: Solutions) -> Choice:
    """Return a likely front in the objectives that were taken for their names and in some other columns."""
    columns, taken = solutions.columns, solutions.inputs.objectives
    if (
        solutions.request.objectives is not None
        or columns.declared
        or solutions.inputs.row_count > _MOST_ROWS_READ_AGAIN
        or not all(roles.is_objective_name(name) for name in solutions.objectives)
    ):
        return ()
    grouping = {key.name for key in solutions.grouped_by}
    others = [
        at
        for at in numeric_candidates(columns)[:MAX_OBJECTIVES]
        if at not in taken
        and columns.names[at] not in grouping
        and not is_named_like_a_setting(hints_for([columns.names[at]])[0])
    ]
    if not others:
        return ()
    wider = sorted([*taken, *others])
    values = solutions.merger.numbers(wider)[solutions.all_row_numbers()]
    is_complete = np.isfinite(values).all(axis=0)
    wider, stated = np.compress(is_complete, wider).tolist(), Stated.of(solutions)
    evidence = weigh_evidence(
        columns, wider, values[:, is_complete], solutions.separate_fronts, stated.directions
    )
    best = next(iter(_likely(evidence.verdict)), ())
    varying = np.compress(np.ptp(values[:, is_complete], axis=0) > 0, wider).tolist()
    best = tuple(objective for objective in best if objective[0] in taken or objective[0] in varying)
    return best if set(taken) < set(columns_of(best)) else ()


def _is_idle_constraint(solutions: Solutions, column: int) -> bool:
    """Find such as a `violation` of 0 in all rows, which changes no result by being an objective."""
    values = solutions.finite_values[:, solutions.inputs.objectives.index(column)]
    return roles.is_constraint(folded(solutions.columns.names[column])) and not values.any()


def is_named_like_a_result(hint: Hint) -> bool:
    return hint.maximized is not None or "result" in hint.roles


def is_named_like_a_setting(hint: Hint) -> bool:
    """A derived figure such as `total_std` counts as one too."""
    return bool(hint.roles) and not is_named_like_a_result(hint)


def _likely(verdict: Verdict) -> Sequence[Choice]:
    return [verdict.found] if verdict.found else verdict.candidates if verdict.favours_fewer else ()


def looks_transposed(rows: int, names: Sequence[str]) -> bool:
    """Tell whether there are a few long rows, under no names or names that only number the columns."""
    is_flat = rows <= _TRANSPOSED_ROWS and len(names) >= max(_TRANSPOSED_WIDTH, _TRANSPOSED_RATIO * rows)
    return is_flat and all(re.fullmatch(_NUMBERED, name) for name in names)


def _how_to_name(merger: Merger) -> str:
    return f"name the objectives with {Short.OBJECTIVES} COLS (see {merger.model.origin.inspect_command})"


def _offer(choices: Sequence[Choice], stated: Stated, merger: Merger) -> str:
    offers = ", or with ".join(dict.fromkeys(stated.flags_for(choice) for choice in choices[:2]))
    return _perhaps(offers, merger)


def _perhaps(flags: str, merger: Merger) -> str:
    return f"name the objectives (see {merger.model.origin.inspect_command}), perhaps with {flags}"


def _as_named(choice: Choice, solutions: Solutions) -> Choice:
    """The opposite directions give a front too, so take those if only they agree with the names."""
    likely = likely_maximized(solutions, columns_of(choice))
    # A name such as `profit` says nothing if its values were negated.
    hints = [
        Hint(True if at in likely else None if hint.maximized else hint.maximized)
        for at, hint in enumerate(hints_for(solutions.columns.names))
    ]
    is_reversed = set(likely) & set(columns_of(choice)) and names_give_directions(opposite(choice), hints)
    return opposite(choice) if is_reversed else choice


def _by_names(chosen: list[int], solutions: Solutions) -> Choice:
    likely = likely_maximized(solutions, chosen)
    return tuple((at, at in likely) for at in chosen)


def _names_say_maximize(choice: Choice, solutions: Solutions) -> bool:
    """Tell whether a choice maximizes something, and only what is named so."""
    maximized = set(maximized_in(choice))
    return bool(maximized) and maximized.issubset(likely_maximized(solutions))


def _name_front(solutions: Solutions, choice: Choice, stated: Stated) -> str:
    columns, fitted = solutions.columns, stated.fit(choice)
    place = spell(columns_of(choice), columns).replace(",", ", ")
    cause = f"the rows form a front in {'columns ' if place[0].isdigit() else ''}{place}"
    named = _as_named(choice, solutions)
    if named != choice or fitted not in (choice, opposite(choice)):  # A name or a flag says otherwise.
        return f"{cause}; {_offer([named], stated, solutions.merger)}"
    text = f"{cause}; {_offer([choice], stated, solutions.merger)}"
    # The opposite directions give a front too.
    is_mixed = 0 < len(maximized_in(fitted)) < len(fitted)
    is_open = stated.allows(opposite(fitted)) and not names_give_directions(fitted, hints_for(columns.names))
    if is_mixed and is_open:
        text += f" (or {flag_for(Flag.MAXIMIZE, maximized_in(opposite(fitted)), columns)})"
    return text


def _name_identities(solutions: Solutions, evidence: Evidence, plausible: list[int]) -> str:
    rest = _by_names([at for at in plausible if at not in evidence.tied], solutions)
    offers = [_as_named(choice, solutions) for choice in _likely(evidence.verdict)] or [rest]
    offer = _offer(offers, Stated.of(solutions), solutions.merger)
    return f"{evidence.describe_identities(solutions.columns)}; {offer}"


def _name_numbered(solutions: Solutions, plausible: list[int], verdict: Verdict) -> str | None:
    """Offer `f1_cost,f2_mass` in place of what the values favour, unless that is the same."""
    names = [solutions.columns.names[at] for at in plausible]
    numbered = [plausible[place] for place in numbered_objectives(names)]
    if numbered in ([], solutions.inputs.objectives, *map(columns_of, _likely(verdict)[:1])):
        return None
    cause = (
        f"{solutions.list_columns(numbered)} are numbered like objectives, but all numeric columns were taken"
    )
    return f"{cause}; {_offer([_by_names(numbered, solutions)], Stated.of(solutions), solutions.merger)}"


def _name_suspects(solutions: Solutions, unlikely: list[int], plausible: list[int]) -> str:
    first = solutions.inputs.objectives[0]
    if unlikely == [first] and counts_rows(solutions.finite_values):
        cause = f"{solutions.columns.cite(first)} only numbers the rows, but was taken as an objective"
    else:
        taken = "was taken as an objective" if len(unlikely) == 1 else "were taken as objectives"
        cause = f"{solutions.list_columns(unlikely)} {taken} only because the values are numeric"
    flag = flag_for(Short.OBJECTIVES, plausible, solutions.columns)
    # The rest may still hold variables, unless it is a pair.
    return f"{cause}; use {flag}" if len(plausible) <= 2 else f"{cause}; {_perhaps(flag, solutions.merger)}"
