"""What the values say of the objectives, without the fronts that prove nothing. All advice starts here.

`-c auto` asks `from_values.py` directly, because the rows that it selects must not change between releases.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Floats, Indices

from ..tables.columns import Columns
from . import words
from .from_values import suspects, weigh_filled_columns
from .identities import Identity, identity_behind
from .inference.choices import Choice, Verdict, columns_of

_MOST_IDENTITIES = 3


class Evidence(NamedTuple):
    verdict: Verdict = Verdict()
    identities: tuple[Identity, ...] = ()
    """Those that the likeliest fronts followed from. The verdict is on the columns that remain."""
    tied: frozenset[int] = frozenset()
    """The columns that were set aside for them: the parts of a mixture, or a derived column."""
    fits_all_columns: bool = False
    """Whether all plausible columns were accepted before any was set aside."""

    def describe_identities(self, columns: Columns) -> str:
        return ", and ".join(identity.describe(columns) for identity in self.identities)


def identifiers(columns: Columns, numeric: list[int], values: Floats) -> list[int]:
    """Return the columns of distinct whole numbers that are named like `trial_number`."""
    return [
        at
        for at, column in zip(numeric, values.T, strict=True)
        if words.is_a_serial_number(columns.names[at])
        and (column == np.floor(column)).all()
        and len(np.unique(column)) == len(column)
    ]


def unlikely_objectives(columns: Columns, numeric: list[int], values: Floats) -> list[int]:
    return sorted({*suspects(columns, numeric, values), *identifiers(columns, numeric, values)})


def doubt_about(front: Choice, columns: Columns, numeric: list[int], values: Floats) -> str | None:
    """Return why the front that `-c auto` has found among the `numeric` columns proves nothing, if so."""
    if serial := set(identifiers(columns, numeric, values)).intersection(columns_of(front)):
        return f"{columns.cite(min(serial))} looks like an identifier"
    plausible = np.isin(numeric, suspects(columns, numeric, values), invert=True)
    identity = identity_behind(front, columns, np.compress(plausible, numeric).tolist(), values[:, plausible])
    return identity.describe(columns) if identity else None


def weigh_evidence(
    columns: Columns, numeric: list[int], values: Floats, sets: Indices | None, directions: Mapping[int, bool]
) -> Evidence:
    """Look for a front. If the likeliest follows from an identity, set columns aside and look again."""

    def values_of(chosen: list[int]) -> Floats:
        return values if chosen == numeric else values[:, [numeric.index(at) for at in chosen]]

    unlikely = unlikely_objectives(columns, numeric, values)
    plausible = [at for at in numeric if at not in unlikely]
    if len(plausible) < 2:
        return Evidence()
    plausible_values = values_of(plausible)

    def identity_of(front: Choice) -> Identity | None:
        return identity_behind(front, columns, plausible, plausible_values)

    identities: list[Identity] = []
    remaining, fits_all_columns = plausible, False
    while len(remaining) > 1:
        verdict = weigh_filled_columns(columns, remaining, values_of(remaining), sets, directions)
        fronts = (verdict.found,) if verdict.found else verdict.candidates
        identity = identity_of(fronts[0]) if fronts else None
        if identity is None or len(identities) == _MOST_IDENTITIES:
            fronts = tuple(front for front in fronts if not identity_of(front))
            break
        identities.append(identity)
        fits_all_columns |= columns_of(verdict.found or ()) == plausible
        is_all_set_aside = identity.is_a_mixture and len(remaining) - len(identity.columns) > 1
        tied = identity.columns if is_all_set_aside else identity.columns[-1:]
        remaining = [at for at in remaining if at not in tied]
    else:
        fronts = ()
    if not identities:
        return Evidence(verdict._replace(candidates=() if verdict.found else fronts))
    # Which columns to set aside was itself a guess, so no front among the rest is more than a candidate.
    is_favoured = bool(fronts) and (verdict.favours_fewer or bool(verdict.found))
    verdict = Verdict(candidates=fronts, favours_fewer=is_favoured)
    return Evidence(verdict, tuple(identities), frozenset(plausible).difference(remaining), fits_all_columns)
