import csv
import io
from pathlib import Path

import moocore
import numpy as np
import pyarrow.parquet as pq
import pytest

from tests.selection.reference import scaled, squared_distances
from tests.support import write_csv

LOG = b"name,f1,f2\nfailed,,\na,0,10\nb,1,9\nb again,1,9\nc,10,0\nworse,9,9.5\n"


def added_cells(outcome):
    return [",".join(row[-3:]) for row in csv.reader(io.StringIO(outcome.out))][1:]


def test_every_row_is_written_as_it_was_with_three_more_cells(knnprune):
    outcome = knnprune("prune -n 2 --annotate --invalid drop", stdin=LOG)
    assert outcome.out.splitlines() == [
        "name,f1,f2,kept,front,nearest_kept",
        "failed,,,false,,",
        "a,0,10,true,1,1",
        "b,1,9,false,1,1",
        "b again,1,9,false,1,1",
        "c,10,0,true,1,4",
        "worse,9,9.5,false,2,1",
    ]
    assert "kept 2 of 5 rows" in outcome.err


@pytest.mark.parametrize(
    ("flags", "cells"),
    [
        ("-n 2 --dominated drop", ["true,1,1", "false,1,1", "false,1,1", "true,1,4", "false,,"]),
        ("-n 2 --dominated rank", ["true,1,1", "false,1,1", "false,1,1", "true,1,4", "false,2,1"]),
        ("-n 2 --unique", ["true,1,1", "false,1,1", "false,,", "true,1,4", "false,2,1"]),
        ("-n 9", ["true,1,1", "true,1,2", "true,1,3", "true,1,4", "true,2,5"]),
        ("-n 1 -c f1 --dominated rank", ["true,1,1", "false,2,1", "false,2,1", "false,4,1", "false,3,1"]),
        ("--epsilon 5", ["true,2,1", "true,1,2", "false,,", "true,1,4", "true,2,5"]),
    ],
)
def test_only_rows_that_competed_have_a_front_and_a_nearest_kept_row(knnprune, flags, cells):
    assert added_cells(knnprune(f"prune {flags} --annotate --invalid drop", stdin=LOG))[1:] == cells


def test_fronts_and_nearest_rows_follow_their_definitions_in_each_group(knnprune):
    runs = np.resize([3, 8, 8], 300)
    points = np.random.default_rng(0).random((300, 3)) * [1, 50, 2000] * runs[:, None]
    write_csv("a.csv", np.column_stack([runs, points]), "run,f1,f2,f3")
    line = "prune a.csv -n 9 --group-by run --maximize f2"
    kept = knnprune(f"{line} --indices").numbers
    knnprune(f"{line} --annotate -o a.parquet")
    table = pq.read_table("a.parquet")
    assert [str(kind) for kind in table.schema.types[-3:]] == ["bool", "int64", "int64"]
    is_kept, fronts, nearest = (np.array(column.to_pylist()) for column in table.columns[-3:])
    assert np.flatnonzero(is_kept).tolist() == kept
    for rows in (np.flatnonzero(runs == run) for run in (3, 8)):
        assert fronts[rows].tolist() == (moocore.pareto_rank(points[rows] * [1, -1, 1]) + 1).tolist()
        distances = squared_distances(scaled(points[rows]))[:, is_kept[rows]]
        assert nearest[rows].tolist() == rows[is_kept[rows]][distances.argmin(axis=1)].tolist()


@pytest.mark.parametrize(("objectives", "n"), [(1, 3), (2, 9), (2, 60), (4, 70)])
def test_a_tie_goes_to_the_earliest_kept_row(knnprune, objectives, n):
    points = write_csv("a.csv", np.random.default_rng(0).integers(0, 5, (300, objectives)).astype(float))
    cells = added_cells(knnprune(f"prune a.csv -c 1- -n {n} --annotate"))
    kept = np.flatnonzero([each.startswith("true") for each in cells])
    expected = kept[squared_distances(scaled(points))[:, kept].argmin(axis=1)]
    expected[kept] = kept
    assert [int(each.split(",")[2]) for each in cells] == expected.tolist()


def test_sets_stay_apart(knnprune):
    outcome = knnprune("prune -n 1 --per-set --annotate", stdin=b"1,1\n1,1\n\n5,5\n")
    assert outcome.out.splitlines()[-4:] == ["1,1,true,1,0", "1,1,false,1,0", "", "5,5,true,1,2"]


def test_a_header_alone_gains_the_names(knnprune):
    assert knnprune("prune -n 1 --annotate", stdin=b"f1,f2\n").out == "f1,f2,kept,front,nearest_kept\n"


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("taken.csv", "'Front' is a column already"),
        ("a.csv --source-column kept", "'kept' is a column already"),
        ("a.csv --indices", "--indices"),
        ("a.csv --companion taken.csv=b.csv", "--companion"),
    ],
)
def test_refusals(refused, flags, named):
    Path("a.csv").write_text("f1,f2\n1,2\n")
    Path("taken.csv").write_text("f1,f2,Front\n1,2,x\n")
    assert named in refused(f"prune -n 1 --annotate {flags}")
