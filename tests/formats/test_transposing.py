"""A solution per column goes in, and a solution per row comes out."""

import numpy as np
import pytest

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.jobs.reading import read_companion
from knnprune_cli.tables.options import ReadOptions
from tests.samples import CSV, FRONT, cut, parquet, rows

COST, MASS = (",".join(map(str, column)) for column in zip(*FRONT, strict=True))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (f"{COST}\n{MASS}\n", rows()),
        (f"# run 3\nResults\ncost,{COST},\nmass,{MASS},\n", CSV),
        (f"{COST}\n{MASS}\n".replace(",", "   "), rows("{} {}\n")),
        (f"{COST}\n{MASS}\n".replace(",", ";").replace(".", ","), rows("{};{}\n").replace(".", ",")),
        (f",0,1,2,3\ncost,{COST}\nmass,{MASS}\n", ",cost,mass\n" + rows("{i},{},{}\n")),
        (
            parquet({"name": ["cost", "mass"], **{f"d{i}": point for i, point in enumerate(FRONT)}}),
            "name,cost,mass\n" + rows("d{i},{},{}\n"),
        ),
    ],
)
def test_transposed(read, content, expected):
    solutions = read(content, transpose=True)
    assert (solutions.points.tolist(), cut(solutions).decode()) == (FRONT, expected)


def test_more_solutions_than_a_table_may_have_columns(read):
    points = np.random.default_rng(0).integers(1, 99, (2, 100_001))
    text = "".join(" ".join(map(str, line)) + "\n" for line in points.tolist())
    with pytest.raises(KnnpruneError, match="--transpose"):
        read(text)
    assert (read(text, transpose=True).points == points.T).all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,3\n4,5\n", "line 2: has 2 cells where another has 3"),
        ("1,2,3\n4,nan,6\n", "solution 2, column 2"),
    ],
)
def test_faults_are_placed(read, text, message):
    with pytest.raises(KnnpruneError, match=message):
        read(text, transpose=True)


@pytest.mark.parametrize("text", [f"{COST}\n{MASS}\n", rows()])
def test_a_companion_may_lie_either_way(save, text):
    inputs = read_companion(save(text), ReadOptions(transpose=True), row_count=4)
    assert inputs.model.numbers([0, 1], give_up=False).tolist() == FRONT


def test_a_first_line_with_one_number_is_no_title(read):
    with pytest.raises(KnnpruneError, match="solution 2, column 1: is empty"):
        read("1,,\n3,2,1\n4,5,6\n", transpose=True, objectives="1-3")


def test_a_percent_comment_is_no_column(read):
    assert cut(read("%made by us\n1 2 3\n3 2 1\n", transpose=True)) == b"1 3\n2 2\n3 1\n"
