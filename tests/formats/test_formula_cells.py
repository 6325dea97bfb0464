"""Text that a spreadsheet would run as a formula."""

from datetime import timedelta
from pathlib import Path

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from knnprune_cli.formats.text.formulas import is_formula

TEXT = "cost,mass,note\n-1,2,=1+1\n-0.5,-1e-07,plain\n"


def write_parquet(**labels):
    pq.write_table(pa.table({"cost": [-1, -0.5], "mass": [2, -1e-7], **labels}), "a.parquet")


@pytest.mark.parametrize(
    "cell", ["=1", "==A1", "+A1", "-1+1", "--fast", "@x", "\t=1", " = 1", "-2 +PI()", "-1 #+A1", "=名"]
)
def test_formulas(cell):
    assert is_formula(cell)


@pytest.mark.parametrize(
    "cell", ["", "-", "--", "=", "a=1", "-1", "+1e+3", " -.5", "-1,5", "-inf", "-1D+02", "-$1,200", "-3 m/s2"]
)
def test_numbers_and_other_text_are_no_formulas(cell):
    assert not is_formula(cell)


@pytest.mark.parametrize(("output", "delimiter"), [("b.csv", ","), ("b.tsv", "\t")])
def test_a_conversion_keeps_the_value_and_names_the_column(knnprune, output, delimiter):
    write_parquet(name=["a", "b"], note=["=1+1", "plain"])
    (warning,) = knnprune(f"prune a.parquet -n 2 -q -o {output}").err.splitlines()
    assert warning.startswith("warning: column 'note' has text")
    assert ".xlsx" in warning
    assert Path(output).read_text().splitlines()[1].split(delimiter)[-1] == "=1+1"


def test_one_warning_covers_many_columns_and_their_names(knnprune):
    write_parquet(**{"=name": ["a", "b"]}, **{letter: ["@x", "y"] for letter in "abcdef"})
    (warning,) = knnprune("prune a.parquet -n 2 -q").err.splitlines()
    assert "columns '=name', 'a', 'b', 'c', 'd' and 2 others have" in warning


def test_the_advised_workbook_holds_text(knnprune):
    write_parquet(note=["=1+1", "plain"])
    assert knnprune("prune a.parquet -n 2 -q -o b.xlsx").err == ""
    cell = openpyxl.load_workbook("b.xlsx").active["C2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_negative_numbers_draw_no_warning(knnprune):
    write_parquet(gain=["-2.5%", "-"])
    assert knnprune("prune a.parquet -n 2 -q -c cost,mass").err == ""


def test_verbatim_rows_are_silent_and_unchanged(knnprune):
    Path("a.csv").write_text(TEXT)
    assert knnprune("prune a.csv -n 2 -q") == (0, Path("a.csv").read_bytes(), "")
    assert knnprune("prune a.csv -n 2 -q --annotate").err == ""


def test_an_added_column_is_checked(knnprune):
    Path("=a.csv").write_text(TEXT)
    outcome = knnprune("prune =a.csv -n 2 -q --source-column run")
    assert "formula-cells" in outcome.codes
    assert "column 'run'" in outcome.err


def test_a_negative_duration_draws_no_warning(knnprune):
    book = openpyxl.Workbook()
    for row in (["f1", "f2", "lag"], [1, 2, timedelta(hours=-3)], [2, 1, timedelta(days=-2, seconds=0.5)]):
        book.active.append(row)
    book.save("a.xlsx")
    outcome = knnprune("prune a.xlsx -n 2 -q")
    assert ("-1 day, 21:00:00" in outcome.out, outcome.err) == (True, "")
    assert list(map(is_formula, ["-PT1H1M30.5S", "-P1", "-1 day, 21:00:00+A1"])) == [False, True, True]
