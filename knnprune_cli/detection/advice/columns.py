"""The one warning on columns that were taken as objectives only for being numeric."""

import re
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

from ...archive.model import Archive
from ...printable import plural
from ...tables.column_specs import listed, spell
from ...tables.columns import TRANSPOSE_ADVICE
from ..from_names import unnamed_lists
from ..from_values import counts_rows, hints_for, mention_additions, suspects, weigh_columns
from ..inference.candidates import some_pair_is_a_front
from ..inference.choices import Choice, Verdict, columns_of, opposite
from ..inference.hints import are_few_and_plainly_named, names_give_directions
from .wording import Advice, flag_for, group_by_flag

_TOPIC = "guessed objectives"
_TRANSPOSED_WIDTH, _TRANSPOSED_RATIO, _TRANSPOSED_ROWS = 8, 3, 20
_NUMBERED = r"(?i)(?:(?:sol|solution|point|design|ind|individual|column|col|v|s|p)[ _]?)?\d+"


class Finding(NamedTuple):
    advice: Advice | None = None
    are_wrong: bool = False
    """Whether there is a case against the columns, and not just none for them."""


def advise_on_columns(archive: Archive, maximize: Sequence[bool], can_group: bool) -> Finding:
    columns, taken = archive.merger.columns, archive.inputs.objectives
    if _looks_transposed(archive):
        shape = f"{plural(len(archive.points), 'row')} of {len(taken)} objectives"
        text = f"only {shape}; {TRANSPOSE_ADVICE}, else -c names the objectives"
        return Finding(Advice("more columns than rows", text), are_wrong=True)

    unlikely = suspects(columns, taken, archive.values)
    plausible = [at for at in taken if at not in unlikely]
    are_plain = are_few_and_plainly_named(hints_for([columns.names[at] for at in plausible]))
    # Of three columns only a pair could be named, and ruling that out early speeds up a batch.
    is_settled = len(plausible) <= 2 or (
        are_plain and not unlikely and not some_pair_is_a_front(archive.values, archive.separate_fronts)
    )
    verdict = Verdict()
    if not is_settled:
        verdict = weigh_columns(columns, taken, archive.values, archive.separate_fronts, maximize)
    lists = [name for name in unnamed_lists(columns) if columns.vectors[name][0] not in taken]
    if lists and (unlikely or not (is_settled or len(verdict.found or ()) == len(taken))):
        text = _offer_lists(archive, lists)
    elif verdict.found and len(verdict.found) < len(plausible):
        text = _name_front(archive, verdict.found, maximize) + mention_additions(columns, verdict)
    elif verdict.favours_fewer or not (verdict.found or are_plain or is_settled):
        text = _admit_guess(archive, plausible, verdict, maximize)
        if not (verdict.favours_fewer or unlikely):
            return Finding(Advice(_TOPIC, text))
    elif unlikely and plausible:
        text = _name_suspects(archive, unlikely, plausible)
    else:
        return Finding()
    if group_by := group_by_flag(archive) if can_group else None:
        text += f"; {group_by} prunes each on its own"
    return Finding(Advice(_TOPIC, text), are_wrong=True)


def _looks_transposed(archive: Archive) -> bool:
    """Tell whether there are a few long rows, under no names or names that only number the columns."""
    rows, width = archive.inputs.row_count, len(archive.objectives)
    is_flat = rows <= _TRANSPOSED_ROWS and width >= max(_TRANSPOSED_WIDTH, _TRANSPOSED_RATIO * rows)
    return (
        is_flat
        and not archive.transposed
        and all(re.fullmatch(_NUMBERED, name) for name in archive.objectives)
    )


def _flags(choice: Choice, archive: Archive, maximize: Sequence[bool]) -> str:
    """Return `-c` and, unless the user has given just that, the `--maximize` that goes with it."""
    flags = flag_for("-c", columns_of(choice), archive)
    given = set(compress(archive.inputs.objectives, maximize))
    if given == {column for column, is_maximized in choice if is_maximized}:
        return flags
    return f"{flags} {_maximize_flag(choice, archive) or 'without --maximize'}"


def _maximize_flag(choice: Choice, archive: Archive) -> str:
    maximized = [column for column, is_maximized in choice if is_maximized]
    return flag_for("--maximize", maximized, archive) if maximized else ""


def _name_front(archive: Archive, choice: Choice, maximize: Sequence[bool]) -> str:
    columns = archive.merger.columns
    place = spell(columns_of(choice), columns).replace(",", ", ")
    place = f"columns {place}" if place[0].isdigit() else place
    text = f"the rows form a front in {place}; use {_flags(choice, archive, maximize)}"
    # The opposite directions give a front too.
    is_mixed = len({is_maximized for _, is_maximized in choice}) > 1 and not any(maximize)
    if is_mixed and not names_give_directions(choice, hints_for(columns.names)):
        text += f" (or {_maximize_flag(opposite(choice), archive)})"
    return text


def _admit_guess(archive: Archive, plausible: list[int], verdict: Verdict, maximize: Sequence[bool]) -> str:
    guess = f"the {len(archive.objectives)} objectives are a guess, being numeric"
    if verdict.favours_fewer:
        offers = [_flags(choice, archive, maximize) for choice in verdict.candidates[:2]]
        return f"{guess}, and fewer form a front; name them, perhaps with {', or with '.join(offers)}"
    confirm = flag_for("-c", plausible, archive)
    return f"{guess}, and the values cannot tell; name them with -c, or confirm them with {confirm}"


def _offer_lists(archive: Archive, lists: list[str]) -> str:
    guess = f"the {len(archive.objectives)} objectives are a guess, being numeric, and a list may hold them"
    return f"{guess}; name them, perhaps with {', or with '.join(f'-c {name}' for name in lists[:2])}"


def _name_suspects(archive: Archive, unlikely: list[int], plausible: list[int]) -> str:
    columns, first = archive.merger.columns, archive.inputs.objectives[0]
    if unlikely == [first] and counts_rows(archive.values):
        cause = f"{columns.cite(first)} counts the rows, yet is taken as an objective"
    else:
        names = listed([columns.names[at] for at in unlikely])
        cause = f"{names} taken as {'an objective' if len(unlikely) == 1 else 'objectives'}, being numeric"
    return f"{cause}; use {flag_for('-c', plausible, archive)}"
