"""A spreadsheet's closing rows of totals or means. Whatever could as well be a design is one."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from knnprune.arrays import Floats, Indices

from ...tables.column_specs import folded
from .parsing import Parser

Statistic = Callable[..., Floats]

_MOST_SUMMARY_ROWS = 8
_MOST_COLUMNS_CHECKED = 12
_LABELS_SAMPLED = 2000
_UNLIKELY = 1e-3
_NEARLY = 0.01

# These are compiled only once a last row has a word in it.
_TOTAL = r"(?:grand )?(?:totals?|gesamt(?:ergebnis)?|summe):?"
_SUM = rf"{_TOTAL}|sum:?"
_MEAN = r"(?:mean|average|avg\.?|mittelwert):?"
_LEAST, _GREATEST = r"min(?:imum)?\.?:?", r"max(?:imum)?\.?:?"
_SPREAD = r"(?:count|n|range|var|variance|sd|std|st(?:d|andard)?\.? ?dev\w*)\.?:?"
_STATISTIC = "|".join((_SUM, _MEAN, _LEAST, _GREATEST, _SPREAD, "(?:median|mode|best|worst):?"))


class Summary(NamedTuple):
    size: int = 0
    """How many of the last rows it takes."""
    near_miss: tuple[int, int] | None = None
    """The row and the column of the label `Total`, if that row misses the sum by under a hundredth."""


def find_summary(parser: Parser, rows: Indices) -> Summary:
    """Find the rows at the end that are beyond doubt a summary of those above."""
    if len(rows) < 3 or not _labelled_endings({len(rows) - 1: parser.cells(rows[-1])}):
        return Summary()
    tail = {row: parser.cells(rows[row]) for row in range(max(2, len(rows) - _MOST_SUMMARY_ROWS), len(rows))}
    for column, start in _labelled_endings(tail):
        labels = {row: folded(tail[row][column]) for row in range(start, len(rows))}
        if not any(
            not label or re.fullmatch(_SUM, label) or re.fullmatch(_MEAN, label) for label in labels.values()
        ):
            continue
        others = _labels(parser, rows[:start], column)
        if any(re.fullmatch(_STATISTIC, other) or other in labels.values() for other in others):
            continue  # as in a column `pooling` of max, min and mean
        claims = {
            row: _Claim(parser, rows[:start], tail[row], label)
            for row, label in labels.items()
            if _statistics_named(label)
        }
        if all(claim.holds() for claim in claims.values()):
            is_backed = len(claims) > 1 or any(re.fullmatch(_SPREAD, label) for label in labels.values())
            if is_backed or any(claim.suffices(others) for claim in claims.values()):
                return Summary(len(labels))
            continue
        for row, claim in claims.items():
            if re.fullmatch(_TOTAL, labels[row]) and not claim.holds() and claim.holds(slack=_NEARLY):
                return Summary(near_miss=(row, column))
    return Summary()


def _statistics_named(label: str) -> list[Statistic]:
    """Return what the numbers of a row may be. Spreadsheets put a column's mean into a row of totals too."""
    if re.fullmatch(_TOTAL, label):
        return [np.nansum, np.nanmean]
    if not label or re.fullmatch(_SUM, label):
        return [np.nansum]
    named = ((_MEAN, np.nanmean), (_LEAST, np.nanmin), (_GREATEST, np.nanmax))
    return [statistic for pattern, statistic in named if re.fullmatch(pattern, label)]


def _labelled_endings(tail: dict[int, list[str]]) -> list[tuple[int, int]]:
    """Return each column whose last cells all name a statistic, with the first of those rows.

    A total often has no label at all, so an empty first cell of the last row counts too.
    """
    last = max(tail)
    endings = [(0, last)] if tail[last][:1] == [""] and last > 2 else []
    for column, cell in enumerate(tail[last]):
        if not cell[:1].isalpha():
            continue
        start = last + 1
        while re.fullmatch(_STATISTIC, folded("".join(tail.get(start - 1, [])[column : column + 1]))):
            start -= 1
        if start <= last:
            endings.append((column, start))
    return endings


def _labels(parser: Parser, rows: Indices, column: int) -> set[str]:
    sample = rows[:: 1 + len(rows) // _LABELS_SAMPLED]
    return set(map(folded, parser.strings(sample, [column])[0].to_pylist()))


def _are_numbered(labels: set[str]) -> bool:
    """Among designs called `d1` and `d2`, or `1` and `2`, none is called `Average`."""
    return all(re.search(r"\d", label) for label in labels)


class _Claim:
    """A row's printed numbers, which its label claims to be a statistic of the rows above."""

    def __init__(self, parser: Parser, above: Indices, cells: list[str], label: str) -> None:
        dialect = parser.dialect
        numeric = [column for column in range(min(len(cells), dialect.width)) if dialect.numeric[column]]
        printed = {column: dialect.notation(column).respelled(cells[column]) or "nan" for column in numeric}
        finite = [column for column in numeric if np.isfinite(float(printed[column]))]
        columns = finite[-_MOST_COLUMNS_CHECKED:]
        values = parser.numbers(above, columns, give_up=False) if columns else np.empty((len(above), 0))
        telling = np.nan_to_num(values).any(axis=0)  # A column of zeros agrees with any statistic.
        self._label = label
        self._values: Floats = values[:, telling]
        self._claimed = np.array([float(printed[column]) for column in columns])[telling]
        self._steps = np.array([_last_digit(printed[column]) for column in columns])[telling]

    def holds(self, slack: float = 0) -> bool:
        """Some columns of a true summary may hold a count or a ratio, so most columns must agree, not all."""
        equal = np.zeros(len(self._claimed), bool)
        with np.errstate(all="ignore"):
            for statistic in _statistics_named(self._label):
                true = statistic(self._values, axis=0)
                rounding = 1e-14 * statistic(np.abs(self._values), axis=0)
                equal |= np.abs(true - self._claimed) <= self._steps / 2 + rounding + slack * np.abs(true)
        return bool(equal.sum() >= max(2, len(equal) * 2 / 3))

    def suffices(self, other_labels: set[str]) -> bool:
        """Tell whether a claim that holds is no chance. Among the designs it takes many digits to tell."""
        least, greatest = np.nanmin(self._values, axis=0), np.nanmax(self._values, axis=0)
        if ((self._claimed < least) | (self._claimed > greatest)).any():
            return True
        if self._label and _are_numbered(other_labels):
            return True
        # On a front, a row that meets one mean is near the others too, so one column must do by itself.
        with np.errstate(all="ignore"):
            return bool((self._steps < _UNLIKELY * (greatest - least)).any())


def _last_digit(number: str) -> float:
    """
    >>> _last_digit("45"), _last_digit("0.250"), _last_digit("1.5E+04")
    (1.0, 0.001, 1000.0)
    """
    digits, _, exponent = number.lower().partition("e")
    return float(f"1e{exponent or 0}") * float(f"1e-{len(digits.partition('.')[2])}")
