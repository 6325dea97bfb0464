"""Asking the values which of the numeric columns are the objectives."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from knnprune.arrays import Floats, Indices

from ..flag_names import Short
from ..shell import shell_word
from ..storage.origin import Origin
from ..tables import roles
from ..tables.column_specs import folded, spell
from ..tables.columns import Columns
from . import words
from .inference.choices import Choice, Verdict, columns_of
from .inference.hints import Hint

_MOSTLY_FILLED = 0.8
_MOST_CANDIDATES = 3
_ROUNDING_OF_WEIGHTS = 0.02
_FOUND = f"found by {Short.OBJECTIVES} auto"


def hints_for(names: Sequence[str]) -> list[Hint]:
    """
    >>> [hint.maximized for hint in hints_for(["r1", "r2", "cost"]) + hints_for(["r2", "cost"])]
    [None, None, False, True, False]
    """
    hints = [
        Hint(words.is_maximized(name), words.family(folded(name)), words.roles_of(name)) for name in names
    ]
    numbered = [at for at, name in enumerate(names) if words.is_a_numbered_setting(folded(name))]
    if 1 < len(numbered) < len(names):
        for at in numbered:
            hints[at] = hints[at]._replace(maximized=None, roles=frozenset(["setting"]))
    return hints


def counts_rows(values: Floats) -> bool:
    """Tell whether the first of three or more columns counts up from 0 or 1, as a row label does."""
    rows, width = values.shape
    if rows < 4 or width < 3 or values[-1, 0] not in (rows - 1, rows):
        return False
    return bool((values[1:, 0] == values[:-1, 0] + 1).all())


def suspects(columns: Columns, guessed: list[int], values: Floats) -> list[int]:
    """Return the columns that are plainly no objectives: `run`, `cv`, a count of the rows, or weights."""
    names = {at: folded(columns.names[at]) for at in guessed}
    named = [at for at, name in names.items() if roles.is_bookkeeping(name) or roles.is_constraint(name)]
    is_counter = counts_rows(values) and words.is_maximized(columns.names[guessed[0]]) is None
    counter = guessed[:1] if is_counter else []
    return sorted({*counter, *named, *_weights(columns, guessed, values)})


def _weights(columns: Columns, guessed: list[int], values: Floats) -> list[int]:
    """Find the weights of a weighted sum. As they add up to 1, they form a front whatever the results are."""
    places = [place for place, at in enumerate(guessed) if words.is_a_weight(columns.names[at])]
    if not 2 <= len(places) <= len(guessed) - 2:
        return []
    add_up = np.allclose(values[:, places].clip(-2, 2).sum(axis=1), 1, atol=_ROUNDING_OF_WEIGHTS)
    return [guessed[place] for place in places] if add_up else []


def weigh_columns(
    columns: Columns,
    guessed: list[int],
    values: Floats,
    sets: Indices | None,
    directions: Mapping[int, bool] | None = None,
) -> Verdict:
    """Look for a front among the guessed columns, whose `values` are finite. Suspects take no part.

    `directions` tell whether a column is maximized, where the user has said so.
    """
    # Imported late, as most tables of three columns do without.
    from .inference.objectives import find_objectives

    hints = hints_for([columns.names[at] for at in guessed])
    stated = directions or {}
    for place, (column, hint) in enumerate(zip(guessed, hints, strict=True)):
        # The user's word counts for more than a name, and --maximize implies that the others are minimized.
        if column in stated or (hint.maximized and any(stated.values())):
            hints[place] = hint._replace(maximized=stated.get(column, False))

    def search_without(left_out: Collection[int]) -> Verdict:
        places = [place for place, column in enumerate(guessed) if column not in left_out]
        return find_objectives(
            values[:, places], [guessed[at] for at in places], [hints[at] for at in places], sets
        )

    unlikely = suspects(columns, guessed, values)
    verdict = search_without(unlikely)
    fronts = [verdict.found] if verdict.found else verdict.candidates
    penalties = [at for at in guessed if words.is_a_penalty(columns.names[at])]
    best = set(columns_of(fronts[0])) if fronts else set()
    if best.isdisjoint(penalties) or len(best) == len(guessed) - len(unlikely):
        return verdict
    # A penalty grows as its fitness is pushed, so the two form a front even if it is no objective.
    other = search_without([*unlikely, *penalties])
    fronts = [*([other.found] if other.found else other.candidates[:1]), *fronts]
    return Verdict(candidates=tuple(fronts[:_MOST_CANDIDATES]), favours_fewer=True)


def weigh_filled_columns(
    columns: Columns,
    guessed: list[int],
    values: Floats,
    sets: Indices | None,
    directions: Mapping[int, bool] | None = None,
) -> Verdict:
    """Do the same for `values` with gaps. A parameter that only some designs have must cost no rows."""
    filled = np.isfinite(values).sum(axis=0)
    places = np.flatnonzero(filled >= _MOSTLY_FILLED * filled.max())
    rows = np.isfinite(values[:, places]).all(axis=1)
    usable = [guessed[place] for place in places]
    return weigh_columns(
        columns, usable, values[rows][:, places], None if sets is None else sets[rows], directions
    )


def auto_objectives(
    columns: Columns,
    guessed: list[int],
    values: Floats,
    sets: Indices | None,
    origin: Origin,
    required: Collection[int] = (),
) -> tuple[Choice, str]:
    """Return the columns that `-c auto` takes, and a note for the summary. The `values` may have gaps."""
    plausible = sorted(set(guessed).difference(suspects(columns, guessed, values)))
    if len(plausible) == 2 or not len(values):
        return tuple((at, False) for at in plausible), _FOUND
    verdict = weigh_filled_columns(columns, guessed, values, sets)
    if verdict.found:
        return verdict.found, _FOUND + mention_additions(columns, verdict)
    candidates = (sorted({*columns_of(choice), *required}) for choice in verdict.candidates)
    offers = " or ".join(dict.fromkeys(_columns_flag(chosen, columns) for chosen in candidates))
    way_out = f"try {offers}" if offers else f"name them with {Short.OBJECTIVES} COLS"
    way_out += f" (see {origin.inspect_command})"
    raise origin.error(f"{Short.OBJECTIVES} auto cannot decide which columns are the objectives; {way_out}")


def mention_additions(columns: Columns, verdict: Verdict) -> str:
    """Return what to append to a message that names the found columns."""
    cited = " and ".join(map(columns.cite, verdict.additions))
    return f"; {cited} may belong to the objectives too" if cited else ""


def _columns_flag(chosen: list[int], columns: Columns) -> str:
    return f"{Short.OBJECTIVES} {shell_word(spell(chosen, columns))}"
