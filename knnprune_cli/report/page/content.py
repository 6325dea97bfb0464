"""What the page's script is told of an archive."""

from collections.abc import Mapping
from dataclasses import asdict

import numpy as np

from knnprune.arrays import Indices

from ...formats.text.formulas import inert, is_formula
from ...formats.text.spelling import header_line, quoting
from ...formats.writing import spell_cells
from ...inputs.model import Solutions
from ...tables.column_specs import spell
from ...tables.inputs import Inputs
from ..scene import Axis, caption, column_label, sample_rows

# A dot or a line costs the browser an element, and a line a segment for each objective.
_MOST_INPUT_ROWS, _MOST_INPUT_VALUES = 2_000, 12_000


def page_content(
    solutions: Solutions, axes: list[Axis], kept_by: Mapping[str, Indices], most: int
) -> dict[str, object]:
    """Return what the page shows. A method that kept over `most` rows shows a sample of them."""
    inputs, points = solutions.inputs, solutions.points
    shown = {method: kept[sample_rows(points[kept], most)] for method, kept in kept_by.items()}
    # Methods keep many of the same rows, so they share one list.
    listed = np.unique(np.concatenate(list(shown.values())))
    numbers = solutions.row_numbers(listed)
    header, columns = spell_cells(inputs, numbers)
    names = _shown_names(inputs, header)
    backdrop = sample_rows(points, min(_MOST_INPUT_ROWS, _MOST_INPUT_VALUES // max(len(axes), 1)))
    return {
        "name": inputs.name,
        "axes": [
            {**asdict(axis), "column": _place_in(names, inputs, column), "term": _where_term(inputs, column)}
            for axis, column in zip(axes, inputs.objectives, strict=True)
        ],
        "csv": _saved_csv(header, columns),
        "headings": [column_label(name or str(at + 1)) for at, name in enumerate(names)],
        "rows": [
            {"number": number, "values": values, "cells": cells}
            for number, values, *cells in zip(
                numbers.tolist(), solutions.finite_values[listed].tolist(), *columns, strict=True
            )
        ],
        "methods": [
            {
                "name": method,
                "caption": caption(method, kept, points),
                "keptCount": len(kept),
                "rows": np.searchsorted(listed, shown[method]).tolist(),
            }
            for method, kept in kept_by.items()
        ],
        "input": solutions.finite_values[backdrop].tolist(),
        "inputCount": len(points),
    }


def _saved_csv(header: list[str], columns: list[list[str]]) -> dict[str, object]:
    """Return how Save CSV spells the table: as our CSV writer does, but with no formula that could run."""
    spell = quoting(",")
    cells = dict.fromkeys(cell for column in columns for cell in column)
    return {
        "header": header_line(list(map(inert, header)), ","),
        "spellings": [[cell, saved] for cell in cells if (saved := spell(inert(cell))) != cell],
        "hasFormulas": any(map(is_formula, [*header, *cells])),
    }


def _shown_names(inputs: Inputs, header: list[str]) -> list[str]:
    """Name the table's columns as the axes are named: by position, where the header is an invented one."""
    columns = inputs.model.columns
    return header if columns.named else columns.names + header[len(columns.names) :]


def _place_in(names: list[str], inputs: Inputs, column: int) -> int:
    """Find a column in the table, which spreads any list that is equally long in the kept rows."""
    own_names = inputs.model.columns.names
    namesakes = [at for at, name in enumerate(names) if name == own_names[column]]
    return namesakes[own_names[:column].count(own_names[column])]


def _where_term(inputs: Inputs, column: int) -> str:
    """Return the COLS for `--where "COLS<=1"`, which must mean the same in every shell of any reader."""
    columns = inputs.model.columns
    term = spell([column], columns)
    return str(columns.position_of(column)) if set(term) & set('"\u201c\u201d\u201e`$%\\<>=!') else term
