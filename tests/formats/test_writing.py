"""What the writer does whatever the format."""

import numpy as np
import pytest

from knnprune_cli.formats.writing import encode_row_numbers
from knnprune_cli.jobs.reading import read_solutions
from knnprune_cli.tables.options import ReadOptions
from knnprune_cli.tables.values.numpy_bridge import from_numpy
from tests.samples import CSV, FRONT, cut, from_parquet, npy


@pytest.mark.parametrize(
    ("name", "count"), [("i.json", 1), ("i.npy", 1), ("i.jsonl", 0), ("i.txt", 0), ("-", 0)]
)
def test_row_numbers_under_another_name(name, count):
    warnings = []
    assert encode_row_numbers(np.array([0, 2]), name, warnings.append) == b"0\n2\n"
    assert [warning.text.rpartition("; ")[2] for warning in warnings] == ["name it .txt"] * count


def test_json_is_not_json_lines(save):
    assert "--to jsonl writes what the extension suggests" in warnings_of(save(CSV), "x.jsonl", to="json")[0]


def warnings_of(path, target, to=None):
    warnings = []
    cut(read_solutions([path], ReadOptions()), None, target, to, warn=warnings.append)
    return warnings


@pytest.mark.parametrize("target", ["x.pkl", "x.h5", "x.xls", "x.tar.gz", "x.zip"])
def test_a_format_that_cannot_be_written_draws_a_warning(save, target):
    (warning,) = warnings_of(save(CSV, "a.csv"), target)
    assert warning.startswith(f"{target} holds plain text")
    assert ".parquet" in warning


@pytest.mark.parametrize(
    ("target", "to", "cure"),
    [
        ("x.txt", None, "csv"),
        ("x.parquet", "csv", "parquet"),
        ("x.mat", "csv", "mat"),
        ("a.npy", "tsv", "npy"),
    ],
)
def test_a_name_that_suggests_another_format_gets_advice_that_works(save, target, to, cure):
    path = save(npy(FRONT), "a.npy")
    assert f"--to {cure}" in warnings_of(path, target, to)[0]
    assert warnings_of(path, target, cure) == []


@pytest.mark.parametrize(
    "target", [None, "x", "x.tsv", "x.dat", "x.csv.gz", "x.parquet", "FUN.7", "out/a.mat"]
)
def test_a_fitting_name_or_that_of_the_input_draws_none(save, target):
    assert warnings_of(save(CSV, "a.mat"), target) == []


def test_extra_columns_follow_those_of_the_input(read):
    extra = {
        "best": from_numpy(np.array([True, False])),
        "rank": from_numpy(np.array([1, 0]), np.array([True, False])),
    }
    solutions = read("a;b\n1,5;2\n3;4\n")
    assert cut(solutions, extra=extra) == b"a;b;best;rank\n1,5;2;true;1\n3;4;false;\n"
    assert from_parquet(cut(solutions, to="parquet", extra=extra))["rank"].to_pylist() == [1, None]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('# run 7\r\na, b\r\n1.50, "2"\r\n3,4', 'a,b,n\n1.50, "2",0\n3,4,1\n'),
        ("a,b,\n1,2,\n3,4,\n", "a,b,n\n1,2,0\n3,4,1\n"),
        ("1 2 # best\n3 4\n", "f1 f2 n\n1 2 0\n3 4 1\n"),
        ('a,b,c\n1,2,"x\n3,4,y\n', 'a,b,c,n\n1,2,"""x",0\n3,4,y,1\n'),
    ],
)
def test_an_extra_cell_follows_a_rows_own_text_where_that_is_safe(read, text, expected):
    assert cut(read(text), extra={"n": from_numpy(np.arange(2))}).decode() == expected


def test_padding_inside_quotes_is_part_of_a_text(read):
    written = from_parquet(cut(read('a,b,note\n1,2," x "\n2,1,  y \n'), to="parquet"))
    assert written["note"].to_pylist() == [" x ", "y"]
