"""Dominated rows, groups, sets, merged runs and companions."""

from pathlib import Path

import numpy as np
import pytest

from knnprune_cli import prune
from tests.support import dominated_by_definition, sphere, tree, write_csv

LAYERS = [[0, 4], [2, 2], [4, 0], [2, 2], [1, 9], [3, 7], [4, 6], [9, 1], [10, 10]]


def test_keep_warns_of_dominated_rows_even_when_quiet(knnprune):
    write_csv("a.csv", LAYERS)
    outcome = knnprune("prune a.csv -n 9 --indices -q")
    assert len(outcome.numbers) == 9
    assert "--dominated drop" in outcome.err
    assert "--maximize" in outcome.err


@pytest.mark.parametrize(
    ("flags", "kept"),
    [
        ("-n 9 --dominated drop", [0, 1, 2, 3]),
        ("-n 50% --dominated drop", [0, 2]),
        ("-n 9 --dominated drop --maximize all", [8]),
        ("-n 9 --dominated drop --maximize f2", [0, 4, 8]),
        ("-n 9 --dominated drop -c f2", [2]),
        ("-n 3 --dominated rank", [0, 1, 2]),
        ("-n 4 --dominated rank", [0, 1, 2, 3]),
        ("-n 67% --dominated rank", [0, 1, 2, 3, 4, 7]),
        ("-n 1 --dominated rank -c f2", [2]),
        ("-n 99 --dominated rank", list(range(9))),
    ],
)
def test_dominated_rows(knnprune, flags, kept):
    write_csv("a.csv", LAYERS)
    outcome = knnprune(f"prune a.csv --indices -q {flags}")
    assert (outcome.numbers, outcome.err) == (kept, "")


def test_refinement_brings_no_dominated_row_back(knnprune):
    points = write_csv("a.csv", np.vstack([sphere(60), 1.05 * sphere(300, seed=1)]))
    kept = knnprune("prune a.csv -n 20 --dominated drop --refine --indices").numbers
    assert len(kept) == 20
    assert not dominated_by_definition(points)[kept].any()


def test_maximizing_changes_no_value_and_ends_the_warning(knnprune):
    write_csv("a.csv", sphere(50, 2) * [1, -1])
    assert "dominated-rows" in knnprune("prune a.csv -n 50 -q").codes
    assert knnprune("prune a.csv -n 50 -q --maximize f2") == (0, Path("a.csv").read_bytes(), "")


@pytest.mark.parametrize(("n", "counts"), [("6", (6, 6)), ("10%", (2, 4))])
def test_each_group_is_pruned_as_a_file_of_its_own(knnprune, n, counts):
    seeds = np.resize([7, 3, 3], 60)
    points = sphere(60, 2) * seeds[:, None]  # One group dominates the other, which must not count.
    write_csv("a.csv", np.column_stack([seeds, points]), "seed,cost,mass")
    groups = [np.flatnonzero(seeds == seed) for seed in (7, 3)]
    expected = [rows[prune(points[rows], count)] for rows, count in zip(groups, counts, strict=True)]
    for rule in ("keep", "drop"):
        outcome = knnprune(f"prune a.csv -n {n} --group-by seed --indices --dominated {rule}")
        assert outcome.numbers == sorted(np.concatenate(expected))
        assert "in 2 groups by mnn; objectives: cost, mass" in outcome.err.replace(" (min)", "")
        assert "warning" not in outcome.err


def test_sets_are_pooled_unless_each_is_asked_for(knnprune):
    Path("sets.txt").write_bytes(b"0 6\n1 5\n2 4\n\n4 2\n5 1\n6 0\n")
    pooled = knnprune("prune sets.txt -n 2 --indices")
    assert pooled.numbers == [0, 5]
    assert "2 sets pooled" in pooled.err
    apart = knnprune("prune sets.txt -n 2 --per-set")
    assert apart.data == b"0 6\n2 4\n\n4 2\n6 0\n"
    assert "in 2 sets" in apart.err


def test_merged_runs_are_counted_through_and_named(knnprune):
    points = sphere(40)
    write_csv("a.csv", points[:25])
    write_csv("b.csv", points[25:, ::-1], "f3,f2,f1")
    kept = prune(points, 10).tolist()
    assert knnprune("prune a.csv b.csv -n 10 --indices").numbers == kept
    header, *rows = knnprune("prune a.csv b.csv -n 10 --source-column run").out.splitlines()
    column = header.split(",").index("run")
    assert [row.split(",")[column] for row in rows] == ["a.csv" if row < 25 else "b.csv" for row in kept]


def test_a_companion_stays_aligned_when_invalid_rows_are_dropped(knnprune):
    points, designs = sphere(30), np.arange(60).reshape(30, 2)
    points[0, 1] = np.nan
    Path("seed=1").mkdir()
    np.save("F.npy", points)
    np.save("seed=1/X.npy", designs)
    knnprune("prune F.npy -n 5 --invalid drop -o f5.npy --companion seed=1/X.npy=seed=1/x5.npy")
    kept = 1 + prune(points[1:], 5)
    assert np.array_equal(np.load("f5.npy"), points[kept])
    assert np.array_equal(np.load("seed=1/x5.npy"), designs[kept])


def test_a_companion_of_another_length_stops_all_writing(refused):
    write_csv("FUN.csv", sphere(30))
    write_csv("VAR.csv", sphere(20))
    assert "VAR.csv" in refused("prune FUN.csv -n 5 -o f.csv --companion VAR.csv=v.csv", status=1)
    assert set(tree(".")) == {"FUN.csv", "VAR.csv"}


def test_repeated_column_flags_add_up(knnprune):
    rows = b"alg,seed,a,b,c\nx,1,1,5,0\nx,1,3,4,0\nx,1,2,3,0\nx,2,0,0,0\ny,2,1,1,0\n"
    flags = "-c a -c b --maximize a --maximize b --group-by alg --group-by seed"
    assert knnprune(f"prune -n 9 --dominated drop --indices {flags}", stdin=rows).numbers == [0, 1, 3, 4]


def test_indices_are_not_written_under_a_binary_formats_name(refused):
    assert "writes text" in refused("prune -n 9 --indices -o kept.npy")
