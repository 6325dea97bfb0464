"""The types that cells of text are given."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from knnprune_cli.tables.values.narrowing import narrowed, spells_a_float


@pytest.mark.parametrize(
    ("cells", "kind", "values"),
    [
        (["9223372036854775807", "-9223372036854775808", ""], "int64", [2**63 - 1, -(2**63), None]),
        (["18446744073709551615", "+1"], "uint64", [2**64 - 1, 1]),
        (["TRUE", "", "false"], "bool", [True, None, False]),
        (["1", "", "2.5D1", "-inf"], "double", [1.0, None, 25.0, float("-inf")]),
    ],
)
def test_numbers_and_booleans(cells, kind, values):
    column = narrowed(cells)
    assert (str(column.type), column.to_pylist()) == (kind, values)


@pytest.mark.parametrize(
    "cells",
    [
        ["18446744073709551615", "-1"],
        ["-100000000000000000000"],
        ["9007199254740993", "0.5"],
        ["-007", "1"],
        ["3.14159265358979323846"],
        ["1e400"],
        ["1e-400"],
        ["1e" + "9" * 30],
        ["1" * 5000],
        ["1.5", "NA"],
        ["", ""],
    ],
)
def test_what_a_number_would_change_stays_text(cells):
    assert narrowed(cells).to_pylist() == cells


def test_an_objective_is_a_float_unless_that_rounds_its_integers():
    assert str(narrowed(["1", "2"], objective=True).type) == "double"
    assert narrowed([str(2**60 + 1), "2"], objective=True).to_pylist() == [2**60 + 1, 2]


@settings(derandomize=True, database=None, deadline=None)
@given(st.floats(), st.sampled_from(["{!r}", "{:.17g}", "{:.18e}", "{:.30f}"]))
def test_a_printed_float_is_a_float(value, form):
    assert spells_a_float(form.format(value))
