"""The text of Octave's `save`, and matrix literals."""

from pathlib import Path

import pytest

from knnprune_cli.errors import KnnpruneError
from tests.formats.matlab_files import from_mat
from tests.samples import FRONT, codes_of, cut, rows

HEADER = "# Created by Octave 7.3.0\n"


def variable(name, kind, body):
    return f"# name: {name}\n# type: {kind}\n{body}\n\n"


def element(kind, body):
    return variable("<cell-element>", kind, body)


F = variable("F", "matrix", "# rows: 4\n# columns: 2\n" + rows(" {} {}\n"))
X = variable("X", "matrix", "# rows: 4\n# columns: 2\n 1 2\n 3 NA\n 5 6\n 7 -Inf\n")
K = variable("k", "scalar", "3\n")
FUNCTION = variable(
    "f", "function handle", "@<anonymous>\n@(x) x + F\n# length: 1\n" + K.replace(": k", ": F")
)
SPARSE = variable("links", "sparse matrix", "# nnz: 1\n# rows: 2\n# columns: 2\n1 1 1\n")
TEXT = variable("title", "string", "# elements: 1\n# length: 11\na\n# name: F\n")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", " \n"])
def test_variables_are_named_arrays(read, line_end):
    solutions = read(("\ufeff" + HEADER + X + F + K + FUNCTION + SPARSE).replace("\n", line_end))
    assert cut(solutions, [1]) == b"F_1,F_2,X_1,X_2\n2.0,30.5,3.0,\n"
    assert solutions.points.tolist() == FRONT


@pytest.mark.parametrize(
    ("kind", "body", "cells"),
    [
        ("int64 matrix", f"# ndims: 2\n 4 1\n 1\n {2**60 + 1}\n 3\n 4\n", str(2**60 + 1)),
        ("bool matrix", "# rows: 1\n# columns: 4\n 0 1 0 0\n", "true"),
        ("float matrix", "# ndims: 3\n 1 2 4\n" + " 1\n 2\n 3\n 4\n" * 2, "3.0,4.0"),
        ("double_range", "# base, limit, increment\n10 40 10\n", "20.0"),
        ("sq_string", "# elements: 4\n" + "".join(f"# length: 2\n{each}!\n" for each in "abcd"), "b!"),
        (
            "cell",
            "# rows: 1\n# columns: 4\n" + "".join(element("scalar", f"{at}\n") for at in range(4)),
            "1.0",
        ),
        ("scalar struct", "# ndims: 2\n 1 1\n# length: 2\n" + SPARSE + X, "3.0,"),
    ],
)
def test_each_type_travels_and_is_written_back(read, kind, body, cells):
    solutions = read(HEADER + variable("a", kind, body) + F)
    assert cut(solutions, [1]).decode().split()[1] == f"2.0,30.5,{cells}"
    assert cut(read(cut(solutions, [0, 1, 3], path="out.txt"))) == cut(solutions, [0, 1, 3])


def test_an_array_of_structs(read):
    costs = "".join(element("matrix", f"# rows: 2\n# columns: 1\n {a}\n {b}\n") for a, b in FRONT)
    field = variable("Cost", "cell", f"# rows: 1\n# columns: 4\n{costs}")
    solutions = read(variable("pop", "struct", f"# ndims: 2\n 1 4\n# length: 1\n{field}"))
    assert read(cut(solutions, [0, 1, 3], path="out.txt")).points.tolist() == [*FRONT[:2], FRONT[3]]


def test_it_keeps_its_name_and_format_and_copies_the_other_variables(knnprune):
    Path("runs").mkdir()
    Path("runs/a.mat").write_text(HEADER + TEXT + F + FUNCTION + SPARSE)
    knnprune("batch runs -n 2 --out-dir small -j 1")
    knnprune("prune runs/a.mat -n 2 -o binary.mat")
    knnprune("prune runs/a.mat -n 2 --in-place")
    front = variable("F", "matrix", "# rows: 2\n# columns: 2\n" + rows(" {} {}\n", [FRONT[0], FRONT[3]]))
    assert Path("small/a.mat").read_text() == "# Created by knnprune\n" + TEXT + front + FUNCTION + SPARSE
    assert Path("runs/a.mat").read_text() == Path("small/a.mat").read_text()
    assert from_mat(Path("binary.mat").read_bytes()).keys() == {"title", "F"}


def test_a_lone_matrix_is_text_whose_header_counts_the_kept_rows(read):
    expected = HEADER + variable("F", "matrix", "# rows: 1\n# columns: 2\n 2.0 30.5\n")
    assert cut(read(HEADER + F), [1]).decode().strip() == expected.strip()


def test_a_delimiter_says_that_it_is_plain_text(read):
    assert len(read(HEADER + F + F, delimiter="space").points) == 8


def test_a_file_that_is_cut_short(read):
    with pytest.raises(KnnpruneError, match=r"line 12: damaged Octave variable: it has 6 values, .* needs 8"):
        read(HEADER + F + X[: X.index(" 7 -Inf\n")])


@pytest.mark.parametrize(
    "text",
    [
        "front = [ 1 2; 3 4 ];",
        "% made by a script\nn = 2;\nfront = [...\r\n\t1,\t2; % best\r\n\t3, ...\r\n 4e0\r\n]\r\n",
        "X = [5 6 7; 8 9 0];\nresult.F = [1 3; 2 4]';\n",
    ],
)
def test_a_matrix_literal(read, text):
    assert read(text).points.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("F = [1 2; 3];", "'F' has 1 number in row 2, and 2 in its first row"),
        ("F = [1 2; 3 - 4];", "'F' has 3 numbers in row 2"),
        ("F = [1 2; 3 rand()];", r"'F' holds 'rand\(\)', which is not a plain number"),
        ("F = [1 2; 3 4];\nF = [5 6; 7 8];", "assigns 'F' more than once"),
    ],
)
def test_a_literal_that_is_no_plain_matrix(read, text, message):
    with pytest.raises(KnnpruneError, match=message):
        read(text)


def test_a_file_that_release_0_2_pruned_under_stale_row_counts_still_opens(read):
    matrix = "# name: {}\n# type: matrix\n# rows: 4\n# columns: 2\n{}\n\n"
    solutions = read(
        "# Created by Octave\n" + matrix.format("F", " 1 9\n 8 1\n") + matrix.format("G", " 2 3\n")
    )
    assert solutions.points.tolist() == [[1, 9], [8, 1], [2, 3]]
    assert codes_of(solutions) == ["incomplete-matrix"]
