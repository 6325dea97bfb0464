"""Several inputs, sets, groups and companions."""

import numpy as np
import pytest

from knnprune_cli.errors import KnnpruneError, UsageError
from knnprune_cli.formats.writing import encode_rows
from knnprune_cli.jobs.reading import read_companion
from knnprune_cli.tables.options import ReadOptions
from tests.samples import CSV, FRONT, cut, from_npy, from_parquet, npy, parquet, rows


def test_alike_text_is_merged_verbatim(read):
    solutions = read("# one\r\na,b\r\n1.0,2.00", "a,b\n", "# two\na,b\n3e0,4\n5,6\n")
    assert cut(solutions, [0, 1]) == b"# one\r\na,b\r\n1.0,2.00\r\n3e0,4\n"
    assert (solutions.set_numbers().tolist(), solutions.has_sets) == ([0, 1, 1], False)


def test_columns_match_by_name_across_formats(read):
    solutions = read(CSV, "MASS;cost\n8,5;7\n", parquet({"mass": [10], "cost": [9]}), npy([[11.0, 12.0]]))
    assert solutions.points.tolist() == [*FRONT, [7, 8.5], [9, 10], [11, 12]]
    assert cut(solutions, [0, 4, 5, 6]) == b"cost,mass\n1.5,40.25\n7,8.5\n9,10\n11.0,12.0\n"
    assert cut(solutions, [5]) == b"cost,mass\n9,10\n"
    assert from_parquet(cut(solutions, [4, 5], to="parquet")).to_pydict() == {
        "cost": [7, 9],
        "mass": [8.5, 10],
    }
    assert from_npy(cut(solutions, to="npy")).tolist() == solutions.points.tolist()


def test_a_list_column_merges_with_its_elements(read):
    solutions = read(parquet({"F": FRONT}), "F_2,F_1\n8,7\n")
    assert cut(solutions, [0, 4]) == b"F_1,F_2\n1.5,40.25\n7,8\n"
    assert cut(solutions, [4]) == b"F_1,F_2\n7,8\n"


def test_columns_of_clashing_types_become_text(read):
    solutions = read("id,a,b\n7,1,2\n", "id,a,b\nx,3,4\n")
    assert from_parquet(cut(solutions, to="parquet"))["id"].to_pylist() == ["7", "x"]


MAXIMIZED = "# NumberOfObjectives=2\n# Objective.1.Definition=Maximize\n1 2\n"


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        (CSV, "cost,weight\n1,2\n", "only the first has 'mass', and only the second has 'weight'"),
        (CSV, "1,2,3\n", "the first has 2 columns and the second 3"),
        (MAXIMIZED, MAXIMIZED.replace("Max", "Min"), "they declare different directions"),
    ],
)
def test_a_mismatch_names_both_files(read, first, second, message):
    with pytest.raises(KnnpruneError, match=f"input0 and .*input1: {message}"):
        read(first, second)


def test_row_numbers_run_through_all_inputs(read):
    solutions = read("1,2\nnan,3\n", "4,5\n", invalid="drop")
    assert solutions.row_numbers(np.arange(2)).tolist() == [0, 2]
    with pytest.raises(KnnpruneError, match="input3, line 2"):
        read("4,5\n", "1,2\nnan,3\n")


def test_source_column(read, tmp_path):
    solutions = read("a;b\n1,50;2\n", "a;b\n3;4\n", source_column="file", group_by="file")
    first, second = (str(tmp_path / name) for name in ("input0", "input1"))
    assert cut(solutions).decode() == f"a;b;file\n1,50;2;{first}\n3;4;{second}\n"
    assert from_parquet(cut(solutions, to="parquet"))["file"].to_pylist() == [first, second]
    assert solutions.groups.tolist() == [0, 1]
    assert cut(read("1 2\n", source_column="file")).startswith(b"f1 f2 file\n1 2 ")
    with pytest.raises(UsageError, match="is a column already"):
        read(CSV, source_column="Cost")


RUNTIME = "# Borg\n//NFE=1\n1 2\n3 4\n#\n//NFE=2\n#\n//NFE=3\n5 6\n7 8\n\n\n9 10\n#\n"


def test_sets(read):
    solutions = read(RUNTIME)
    assert (solutions.set_numbers().tolist(), solutions.set_count, solutions.has_sets) == (
        [0, 0, 1, 1, 2],
        3,
        True,
    )
    assert cut(solutions, [0, 3, 4], per_set=True).decode() == RUNTIME.replace("3 4\n", "").replace(
        "5 6\n", ""
    )
    assert cut(solutions, [0, 3]) == b"# Borg\n//NFE=1\n1 2\n7 8\n#\n"
    assert cut(solutions, [0, 3, 4], to="csv", per_set=True) == b"1,2\n\n7,8\n\n9,10\n"


@pytest.mark.parametrize("first", [RUNTIME, "1 2\n\n3 4"])
def test_merged_inputs_stay_separate_sets(read, first):
    solutions = read(first, "//NFE=9\n11 12\n")
    written = cut(solutions, per_set=True)
    assert read(written).set_numbers().tolist() == solutions.set_numbers().tolist()
    assert written.endswith(b"//NFE=9\n11 12\n")


def test_groups(read):
    text = "algo,run,a,b\nz,1.0,1,2\ny,1,1,nan\n z ,1,3,4\nz,2,5,6\ny,1,7,8\n"
    other = parquet({"algo": ["z", None], "run": [2, 1], "a": [0, 0], "b": [0, 0]})
    solutions = read(text, other, group_by="algo,run", invalid="drop")
    assert (solutions.objectives, solutions.groups.tolist()) == (("a", "b"), [0, 0, 1, 2, 1, 3])
    assert [tuple(key.texts[key.codes[row]] for key in solutions.grouped_by) for row in (0, 2, 3, 5)] == [
        ("z", "1.0"),
        ("z", "2"),
        ("y", "1.0"),
        ("", "1.0"),
    ]
    assert read(text, group_by="run", objectives="2-3").objectives == ("a",)
    assert read(parquet({"v": [[1, 2, 3]]}), group_by="v_2").objectives == ("v_1", "v_3")
    assert read("algo,a,b\n", group_by="algo").groups.tolist() == []


@pytest.mark.parametrize(
    ("top", "body"),
    [
        ("", ["0.1", "0.2", "0.3"]),
        ("x1,x2\n", ["1,2", "3,nan", "5,6"]),
        ("", ["0110", "1010", "0001"]),
        ("", ["red", "green", "blue"]),
        ("colour\n", ["red", "green", "blue"]),
        ("", ["3 1 2", "1 2", "4 3 2 1"]),
        ("", ["[1]", "[1, 2, 3]", "[4, 5, 6]"]),
        ("", ["0,1,2", "2,1,0", "1,0,2"]),
        ("0,1\n", ["0.5,0.5", "0.1,0.2", "0.3,0.4"]),
    ],
)
def test_text_companion(save, top, body):
    inputs = read_companion(save(top + "\n".join(body) + "\n"), ReadOptions(delimiter=";", skip_rows=2), 3)
    assert encode_rows(inputs, np.array([0, 2]), "out").decode() == f"{top}{body[0]}\n{body[2]}\n"


@pytest.mark.parametrize("array", [np.arange(3), np.ones((3, 2, 2), bool), np.array(["a", "b", "c"])])
def test_npy_companion(save, array):
    kept = from_npy(encode_rows(read_companion(save(npy(array)), ReadOptions(), 3), np.array([1]), "X.npy"))
    assert (kept.dtype, kept.tolist()) == (array.dtype, array[1:2].tolist())


@pytest.mark.parametrize(("content", "expected"), [(CSV, 5), (rows(), 3), (npy(FRONT), 3)])
def test_a_companion_one_row_off_is_not_explained_away(save, content, expected):
    with pytest.raises(KnnpruneError, match=f"has 4 rows, but the archive has {expected}"):
        read_companion(save(content), ReadOptions(), expected)


def test_a_companions_short_first_row_is_no_title(save):
    path = save("adam relu\nsgd 0.1 0.2\nsgd 0.3 0.4\nsgd 0.5 0.6\n")
    assert encode_rows(read_companion(path, ReadOptions(), 4), np.array([0]), None) == b"adam relu\n"


def test_conversions_leave_words_that_look_like_numbers(read):
    hashes = read("hash,f1,f2\n12d4,1,5\n3e10,2,4\nabcd,3,3\n")
    assert encode_rows(hashes.inputs, np.arange(3), None, "tsv").split()[3] == b"12d4"
    versions = read("f1;f2;version\n1,5;5;1.10\n2,5;4,5;v2\n", objectives="f*", source_column="file")
    assert encode_rows(versions.inputs, np.arange(2), None).split()[1].startswith(b"1,5;5;1.10;")
