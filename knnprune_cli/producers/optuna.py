"""Optuna's `study.trials_dataframe()`, flat or with `multi_index=True`, its dashboard's CSV, and its JSON."""

import re

import numpy as np

from knnprune.arrays import Mask

from ..printable import plural
from ..remarks import Remark
from ..tables.column_specs import folded
from ..tables.columns import Columns
from ..tables.options import OpenOptions
from ..tables.table import Table
from .producer import LeftOut, Producer, named_like

_TRIAL_STATE = r"(?:TrialState\.)?(COMPLETE|RUNNING|WAITING|PRUNED|FAIL)"
_NESTED = {"values", "params", "user_attrs", "system_attrs", "distributions", "intermediate_values"}
# One list of all constraints, or from version 5 a column for each name.
_CONSTRAINTS = r"system_attrs[_.]constraints(?::.*|_\d+)?"
# A list is written as Python prints it: `(np.float64(-0.5), 2.0)`.
_VALUE = r"(?i)(?<![\w.:])[+-]?(?:inf|\d+\.?\d*(?:e[+-]?\d+)?)|true"


class Optuna(Producer):
    def joined_header(self, upper: list[str], lower: list[str]) -> list[str] | None:
        pairs = list(zip(upper, lower, strict=False))
        if upper.count("values") < 2 or any(bool(below) != (above in _NESTED) for above, below in pairs):
            return None
        return [f"{above}_{below}" if below else above for above, below in pairs] + upper[len(pairs) :]

    def explain_names(self, table: Table, options: OpenOptions) -> Remark | None:
        """`optuna trials -f json` has a list `values`, which we number from 1, and Optuna from 0."""
        span, terms = table.columns.vectors.get("values", ()), set(map(folded, options.cited_terms()))
        used = [number for number in range(1, len(span) + 1) if f"values_{number}" in terms]
        if not used or not {"number", "state"}.issubset(table.columns.names):
            return None
        first, count = used[0], len(span)
        meaning = f"'values_{first}' is objective {first} of {count}, which Optuna calls values_{first - 1}"
        if used[-1] == count:  # Optuna has no such name, so the user counts as we do.
            return Remark.note("optuna-numbering", table.origin.says(meaning))
        ours, theirs = (table.columns.position_of(span[at]) for at in (first - 1, first))
        other = f"Optuna's values_{first} is 'values_{first + 1}' here"
        remedy = f"to leave no doubt, give the position {ours} for the former, or {theirs} for the latter"
        return Remark.warning("optuna-numbering", table.origin.says(f"{meaning}, and {other}; {remedy}"))

    def objectives(self, columns: Columns) -> list[int]:
        return named_like("values[_ ].*", columns) or _dashboard_objectives(columns)

    def unfinished(self, table: Table) -> LeftOut | None:
        names = [folded(name) for name in table.columns.names]
        if "state" not in names or not any(name == "number" or name.startswith("values_") for name in names):
            return None
        codes, states = table.distinct_texts(names.index("state"))
        known = [(match := re.fullmatch(_TRIAL_STATE, state)) and match[1] for state in states]
        if not any(known):
            return None
        # A row with no state is no trial, and is judged by its objectives.
        failed = [bool(state) and name != "COMPLETE" for state, name in zip(states, known, strict=True)]
        unfinished: Mask = np.array(failed, bool)[codes]
        note = f"{plural(unfinished.sum(), 'trial')} left out as not COMPLETE"
        return LeftOut(unfinished, note) if unfinished.any() else None

    def violations(self, table: Table) -> list[Mask]:
        """As in `study.best_trials`: a trial is feasible unless some constraint is above zero."""
        return [_above_zero(table, column) for column in named_like(_CONSTRAINTS, table.columns)]


def _dashboard_objectives(columns: Columns) -> list[int]:
    """The objectives, under any names, stand between `Number,State` and the first `Param x`."""
    others = named_like("(?:param|userattribute) .+", columns)
    return list(range(2, others[0])) if others and columns.names[:2] == ["Number", "State"] else []


def _above_zero(table: Table, column: int) -> Mask:
    codes, cells = table.distinct_texts(column)
    if table.decimal == ",":  # pandas leaves the points within a list
        cells = [cell if cell.startswith(("(", "[")) else cell.replace(",", ".") for cell in cells]
    values = [[value.lower().replace("true", "1") for value in re.findall(_VALUE, cell)] for cell in cells]
    return np.array([any(float(value) > 0 for value in each) for each in values], bool)[codes]
