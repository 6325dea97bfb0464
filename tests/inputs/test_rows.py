"""Conditions, declared constraints and logarithms."""

import numpy as np
import pytest

from knnprune_cli.errors import KnnpruneError, UsageError
from knnprune_cli.tables.conditions import parse_condition
from tests.samples import parquet

CELLS = {
    "f1": [1, 2, 3, 4],
    "f2": [4, 3, 2, 1],
    "g1": [-1.5, 0.0, None, 10.0],
    "g2": [1, -1, -1, -1],
    "ok": [True, False, None, True],
    "status": ["ok", "OK", None, "a<b"],
    "seed": [2**60, 2**60 + 1, 2**60 + 2, 7],
}


def as_text(delimiter, decimal):
    lines = [CELLS, *zip(*CELLS.values(), strict=True)]
    text = "".join(
        delimiter.join("" if cell is None else str(cell) for cell in line) + "\n" for line in lines
    )
    return text.replace(".", decimal)


def passing(read, content, *conditions):
    return read(content, where=tuple(map(parse_condition, conditions))).all_row_numbers().tolist()


@pytest.mark.parametrize("content", [as_text(",", "."), as_text(";", ","), parquet(CELLS)], ids=range(3))
@pytest.mark.parametrize(
    ("conditions", "rows"),
    [
        (["g1<=0"], [0, 1]),
        (["g1 > 9"], [3]),
        (["g1==-15e-1"], [0]),
        (["g1!=0"], [0, 3]),
        (["g*<=0"], [1]),
        (["3-4<1e9", "f1>=2"], [1, 3]),
        (["ok==TRUE"], [0, 3]),
        (["ok!=true"], [1]),
        (["status==ok"], [0]),
        (["status!=ok"], [1, 3]),
        (["status!=3"], [0, 1, 3]),
        (["status>0"], []),
        (["status=='a<b'"], [3]),
        ([f"seed=={2**60 + 1}"], [1]),
    ],
)
def test_conditions(read, content, conditions, rows):
    assert passing(read, content, *conditions) == rows


def test_conditions_follow_the_columns_of_each_input(read):
    solutions = read(
        "f1,f2,cv\n1,2,0\n0,0,1\n", "cv,f2,f1\n1,0,0\n0,1,2\n", where=(parse_condition("cv<=0"),)
    )
    assert solutions.points.tolist() == [[1, 2], [2, 1]]


def test_a_constraint_that_is_tested_is_no_objective(read):
    where = (parse_condition("g1<=0"), parse_condition("cost<9"))
    assert read("cost,mass,g1\n1,2,-1\n2,1,-2\n", where=where).objectives == ("cost", "mass")


@pytest.mark.parametrize(
    "condition",
    ["g1", "g1=0", "g1=<0", "g1<>0", "<3", "g1<", "0<g1<1", "g1>0 and g2<1", "g1<1,5", "g1<g2", "nosuch<1"],
)
def test_bad_conditions(read, condition):
    with pytest.raises(UsageError, match="--where"):
        passing(read, as_text(",", "."), condition)


@pytest.mark.parametrize(
    ("definition", "feasible"),
    [
        (None, [1, 2]),
        ("Equal(1.0,1.0E-10)", [3]),
        ("NotEqual(0.0,1.0E-10)", [0, 3, 4]),
        ("LessThan(1.0,1.0E-10)", [0, 1, 2]),
        ("LessThanOrEqual(0.0)", [0, 1, 2]),
        ("LessThanOrEqual(stress,0.0,1.5)", [0, 1, 2, 3]),
        ("GreaterThan(0.0,1.0E-10)", [3, 4]),
        ("GreaterThanOrEqual(0.0,0.0)", [1, 2, 3, 4]),
        ("Between(span,0.0,1.0,1.0E-10)", [1, 2, 3]),
        ("Outside(0.0,1.0,1.0E-10)", [0, 4]),
        ("!com.example.Own", [0, 1, 2, 3, 4]),
    ],
)
def test_constraints_of_the_moea_framework(read, definition, feasible):
    header = "# Version=5\n# NumberOfVariables=2\n# NumberOfObjectives=2\n# NumberOfConstraints=1\n"
    header += f"# Constraint.1.Definition={definition}\n" if definition else ""
    rows = "".join(f"0.5 0.5 1 2 {value}\n" for value in (-1, 0, 1e-12, 1, 2))
    assert read(f"{header}{rows}#\n", infeasible="drop").all_row_numbers().tolist() == feasible


def test_constraints_of_nsga2_hold_from_zero_up(read):
    header = "# of objectives = 2, # of constraints = 1, # of real_var = 1, # of bits of bin_var = 0\n"
    rows = "".join(f"1\t2\t{g}\t0.5\t{min(g, 0)}\t1\t0\n" for g in (2, -1, 0))
    assert read(header + rows, infeasible="drop").all_row_numbers().tolist() == [0, 2]


def test_logarithms(read):
    text = "loss,size\n100,-1\n0,2\n0.1,3\n"
    solutions = read(text, log="loss", invalid="drop")
    assert (solutions.points.tolist(), solutions.values.tolist()) == (
        [[2, -1], [-1, 3]],
        [[100, -1], [0.1, 3]],
    )
    assert np.array_equal(solutions.logarithmic, [True, False])
    with pytest.raises(
        KnnpruneError, match=r"line 3, column 1 \('loss'\): 0 has no logarithm.*--invalid drop"
    ):
        read(text, log="loss")
    with pytest.raises(UsageError, match=r"--log: .*'size'.* is not an objective"):
        read(text, log="size", objectives="loss")
