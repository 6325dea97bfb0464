"""The warnings on infeasible rows: those that the file declares, and those that a column hints at."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Floats, Mask

from ...flag_names import Flag
from ...inputs.groups import read_key
from ...inputs.model import Solutions
from ...inputs.request import RowTest
from ...remarks import Remark
from ...tables import roles
from ...tables.column_specs import folded
from .wording import where_flags

_MOST_COLUMNS_READ = 32
_BAND_WIDTHS = ("1e-6", "1e-4", "1e-2")


class Lookalike(NamedTuple):
    """Columns that are named like constraints, and that no flag accounts for."""

    columns: list[int]
    ways: list[list[RowTest]]
    """The sets of tests that the feasible rows may pass. The likeliest is first."""
    is_sure: bool = False


def advise_on_constraints(solutions: Solutions) -> Iterator[Remark]:
    if count := solutions.infeasible_count:
        rows = "1 row is" if count == 1 else f"{count:,} rows are"
        remedy = f"{Flag.INFEASIBLE} drop leaves such rows out, and {Flag.INFEASIBLE} keep includes them"
        yield Remark.advice("infeasible-rows", f"{rows} infeasible by the file's constraints; {remedy}")
    elif lookalike := find_lookalike(solutions):
        columns, remedy = lookalike.columns, _remedy(lookalike, solutions)
        names = solutions.list_columns(columns)
        looks = "looks like a constraint" if len(columns) == 1 else "look like constraints"
        cause = f"{names} {looks}, but infeasible rows were not removed"
        yield Remark.advice("unapplied-constraints", f"{cause}; {remedy}")


def _unapplied(solutions: Solutions) -> list[int]:
    """A column that the user's flags treat as an objective is no constraint."""
    return [at for at in solutions.unapplied_constraints if at not in solutions.request.required]


def find_lookalike(solutions: Solutions) -> Lookalike | None:
    if solutions.infeasible_count or len(solutions.points) < 2:
        return None
    return _flag_of_feasibility(solutions) or _signed_amounts(solutions)


def _remedy(lookalike: Lookalike, solutions: Solutions) -> str:
    ways = [where_flags(way, solutions.columns) for way in lookalike.ways]
    if lookalike.is_sure:
        return f"use {ways[0]}"
    proviso = f"{'whichever' if len(ways) > 1 else 'if that'} is true of the feasible rows"
    return f"add {' or '.join(ways)}, {proviso}"


def _flag_of_feasibility(solutions: Solutions) -> Lookalike | None:
    """Find a column such as `is_feasible` that is true in some rows and not in others."""
    for column in _unapplied(solutions):
        wanted = roles.feasible_if(folded(solutions.columns.names[column]))
        if wanted is None:
            continue
        key = read_key(solutions.merger, column)
        present = np.flatnonzero(np.bincount(key.codes[solutions.all_row_numbers()])).tolist()
        cells = {key.texts[code].lower(): key.texts[code] for code in present}
        words = ("true", "1", "1.0", "yes") if wanted else ("false", "0", "0.0", "no")
        word = next((word for word in words if word in cells), None)
        if word and len(cells) > 1:
            value = word if word == words[0] else cells[word]
            return Lookalike([column], [[RowTest.on([column], "==", value)]], is_sure=True)
    return None


def _signed_amounts(solutions: Solutions) -> Lookalike | None:
    """Find columns such as `g1` or `cv` that zero splits. Which side is feasible is the user's to say."""
    columns = solutions.columns
    numeric = [
        at
        for at in _unapplied(solutions)
        if columns.numeric[at] and roles.feasible_if(folded(columns.names[at])) is None
    ]
    if not numeric:
        return None
    values = solutions.merger.numbers(numeric[:_MOST_COLUMNS_READ])[solutions.all_row_numbers()]
    is_equality = np.array([roles.is_equality(folded(columns.names[at])) for at in numeric])
    equalities, inequalities = (np.compress(mask, numeric).tolist() for mask in (is_equality, ~is_equality))
    read = is_equality[:_MOST_COLUMNS_READ]
    band, in_band = _band_around_zero(equalities, values[:, read])
    signed = values[:, ~read]
    ways = [
        [RowTest.on(inequalities, operator, "0"), *band]
        for operator, passing, failing in (
            ("<=", signed <= 0, signed > 0),
            (">=", signed >= 0, signed < 0),
        )
        if (passing.all(axis=1) & in_band).any() and failing.any()
    ]
    if band and (not ways or (signed <= 0).all()):
        return Lookalike(equalities, [band])
    return Lookalike(numeric if band else inequalities, ways) if ways else None


def _band_around_zero(equalities: list[int], values: Floats) -> tuple[list[RowTest], Mask]:
    """No solver meets an equality exactly. Return the narrowest band that some rows are in, and those."""
    errors = np.abs(values).max(axis=1, initial=0)
    for width in _BAND_WIDTHS:
        if (inside := errors <= float(width)).any():
            band = [RowTest.on(equalities, ">=", f"-{width}"), RowTest.on(equalities, "<=", width)]
            return [] if inside.all() else band, inside
    return [], np.ones(len(values), np.bool_)
