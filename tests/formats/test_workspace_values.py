"""Values of Octave and MATLAB that are easily lost: each is kept, or named and not replaced in place."""

import io
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from scipy import sparse
from scipy.io import savemat

from tests.formats.matlab_files import cells, from_mat, from_mat_with_objects, mat, npz
from tests.formats.test_octave import HEADER, element, variable
from tests.samples import cut

F = np.array([[0.0, 3], [1, 2], [2, 1], [3, 0]])
F_AS_TEXT = variable("F", "matrix", "# rows: 4\n# columns: 2\n 0 3\n 1 2\n 2 1\n 3 0\n")
COLUMN, SQUARE = "# rows: 4\n# columns: 1\n", "# rows: 4\n# columns: 4\n"
FIRST_AND_LAST = "# rows: 2\n# columns: 1\n"


def with_front(*variables):
    return (HEADER + F_AS_TEXT + "".join(variables)).encode("latin-1")


def text(kind, *rows):
    return kind, f"# elements: {len(rows)}\n" + "".join(f"# length: {len(row)}\n{row}\n" for row in rows)


@pytest.mark.parametrize(
    ("kind", "body", "new_kind", "new_body"),
    [
        ("matrix", COLUMN + " NA\n 2\n 3\n NaN\n", None, FIRST_AND_LAST + " NA\n NaN\n"),
        ("float matrix", COLUMN + " NA\n 2\n 3\n NaN\n", None, FIRST_AND_LAST + " NA\n NaN\n"),
        ("global matrix", COLUMN + " 1\n 2\n 3\n 4\n", None, FIRST_AND_LAST + " 1.0\n 4.0\n"),
        (
            "complex matrix",
            COLUMN + " (NA,1)\n 2\n 3\n (4,-Inf)\n",
            None,
            FIRST_AND_LAST + " (NA,1.0)\n (4.0,-Inf)\n",
        ),
        ("diagonal matrix", "# rows: 4\n# columns: 1\n7\n", "matrix", FIRST_AND_LAST + " 7.0\n 0.0\n"),
        (
            "permutation matrix",
            "# size: 4\n# orient: c\n2\n3\n4\n1\n",
            "matrix",
            "# rows: 2\n# columns: 4\n 0.0 0.0 0.0 1.0\n 0.0 0.0 1.0 0.0\n",
        ),
        (
            "double_range",
            "# base, limit, increment\n-0 0.3 0.1\n",
            "matrix",
            "# rows: 1\n# columns: 2\n -0.0 0.3\n",
        ),
        ("range", "# base, length, increment\n7 4 0\n", "matrix", "# rows: 1\n# columns: 2\n 7.0 7.0\n"),
        (
            "lazy_index",
            variable("index_value", "matrix", COLUMN + " 1\n 2\n 3\n 4\n"),
            "matrix",
            FIRST_AND_LAST + " 1.0\n 4.0\n",
        ),
        (*text("string", "c\xe9", "ab", "cd", "\xc3\xa9"), *text("string", "c\xe9", "\xc3\xa9")),
    ],
)
def test_octaves_values_are_cut_and_kept(read, kind, body, new_kind, new_body):
    written = cut(read(with_front(variable("a", kind, body))), [0, 3], path="out.txt")
    assert written.endswith(variable("a", new_kind or kind, new_body).encode("latin-1"))


def test_a_range_stops_before_a_limit_that_it_just_misses(read):
    solutions = read(with_front(variable("a", "range", "# base, limit, increment\n0 3.99999999999 1\n")))
    assert cut(solutions, [3]).endswith(b",3.0\n")


LABELS = [element(*text("sq_string", label)) for label in ("c\xe9", "b", "c", "d\0")]


def test_kept_cells_keep_their_bytes(read):
    written = cut(
        read(with_front(variable("n\xe9", "cell", COLUMN + "".join(LABELS)))), [0, 3], path="out.txt"
    )
    assert variable("n\xe9", "cell", f"# ndims: 2\n 2 1\n{LABELS[0]}{LABELS[3]}").encode("latin-1") in written


def test_other_formats_keep_na_and_bytes_or_warn(knnprune, save):
    weights = variable("w", "matrix", COLUMN + " NA\n 2\n 3\n 4\n")
    save(with_front(variable("label", "cell", COLUMN + "".join(LABELS)), weights), "a.txt")
    assert "warning" not in knnprune("prune a.txt -n 2 -o b.parquet").err
    assert pq.read_table("b.parquet").select([2, 3]).to_pylist()[0] == {"label": b"c\xe9", "w": None}
    for name in ("b.csv", "b.mat"):
        outcome = knnprune(f"prune a.txt -n 2 -o {name}")
        assert "value-changed" in outcome.codes
        assert "'label'" in outcome.err
    assert Path("b.csv").read_bytes().split()[1].endswith(rb",c\xe9,")
    assert from_mat(Path("b.mat").read_bytes())["label"][0, 0].item() == r"c\xe9"


def test_a_diagonal_matrix_is_the_objectives_only_by_name_or_on_request(read):
    diagonal = variable("C", "diagonal matrix", SQUARE + "1\n2\n3\n4\n")
    content = HEADER + F_AS_TEXT.replace(": F", ": data") + diagonal
    assert read(content).points.tolist() == F.tolist()
    for solutions in (read(content, table="C"), read(content.replace(": C", ": F"))):
        assert solutions.points.tolist() == np.diag([1, 2, 3, 4]).tolist()


def test_a_lone_matrix_of_singles_is_compared_in_their_precision(knnprune, save):
    save(
        HEADER + variable("F", "float matrix", "# rows: 2\n# columns: 2\n 0.10000000149011612 2\n 1 1\n"),
        "a.txt",
    )
    assert knnprune("prune a.txt -n 2 --indices --where 1==0.1").numbers == [0]


RAGGED = cells(*(np.arange(length + 1.0) for length in range(4)))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", with_front(variable("X", "sparse matrix", "# nnz: 1\n" + COLUMN + "1 1 1\n"))),
        ("a.mat", mat(F=F, X=sparse.eye(4, 3, format="csc"))),
        ("a.mat", mat(F=F, X=RAGGED)),
        ("a.npz", npz(F=F, X=RAGGED[0])),
    ],
    ids=["sparse text", "sparse", "ragged", "pickled"],
)
def test_what_has_a_row_for_each_solution_but_cannot_be_cut(knnprune, refused, save, name, content):
    save(content, name)
    outcome = knnprune(f"prune {name} -n 2 -o b{name}")
    assert "outdated-values" in outcome.codes
    assert ": 'X'" in outcome.err
    assert "the pairing of the rows with 'X'" in refused(f"prune {name} -n 2 --in-place")


def test_an_uneven_field_is_cut_with_its_structs(knnprune, save):
    population = np.array([list(zip(F, RAGGED[0], strict=True))], [("Cost", object), ("path", object)])
    save(mat(pop=population), "a.mat")
    assert "warning" not in knnprune("prune a.mat -n 2 --in-place").err
    assert [each.size for each in from_mat(Path("a.mat").read_bytes())["pop"]["path"].flat] == [1, 4]


@pytest.mark.parametrize("content", [with_front(F_AS_TEXT), mat(F=F) + mat(F=F)[128:]], ids=["text", "mat"])
def test_a_variable_that_was_appended_again_is_named(knnprune, refused, save, content):
    save(content, "a")
    outcome = knnprune("prune a -n 2")
    assert "repeated-name" in outcome.codes
    assert "holds 'F'" in outcome.err
    assert "the earlier values of 'F'" in refused("prune a -n 2 --in-place")


def test_a_mat_file_cannot_keep_global(knnprune, refused, save):
    savemat(stream := io.BytesIO(), {"F": F})
    data = bytearray(stream.getvalue())
    data[145] |= 4  # among the flags of the first array
    save(bytes(data), "a.mat")
    outcome = knnprune("prune a.mat -n 2 -o b.mat")
    assert "type-changed" in outcome.codes
    assert "warning: 'F'" in outcome.err
    assert "'global' of 'F'" in refused("prune a.mat -n 2 --in-place")


def test_an_emoji_is_written_as_matlab_does_with_a_warning(knnprune, save):
    save("f1,f2,note\n0,1,ok 😀\n1,0,é\n", "a.csv")
    outcome = knnprune("prune a.csv -n 2 -o b.mat")
    assert "unreadable-by-scipy" in outcome.codes
    assert "'note'" in outcome.err
    assert from_mat_with_objects(Path("b.mat").read_bytes())["note"][0, 0].item() == "ok 😀"
    assert "warning" not in knnprune("prune a.csv -n 2 --where f1==1 -o b.mat").err
    assert from_mat(Path("b.mat").read_bytes())["note"][0, 0].item() == "é"


def test_scipy_gets_its_own_emoji_back(knnprune, save):
    save(mat(F=F, note=cells("😀", "b", "c", "d")), "a.mat")
    assert "warning" not in knnprune("prune a.mat -n 2 --in-place").err
    assert from_mat(Path("a.mat").read_bytes())["note"][0, 0].item() == "😀"


def test_a_table_with_a_nameless_variable_is_an_error(refused, save):
    from matio import save_to_mat

    save_to_mat(
        "a.mat",
        {"T": pd.DataFrame({"f2": [1.0], "cost": [2.0], "zzz": [0.0]})},
        version="v7",
        do_compression=False,
    )
    save(Path("a.mat").read_bytes().replace(b"zzz", bytes(3)), "a.mat")
    assert "'T' is a table in which a variable has no name" in refused("prune a.mat -n 1", 1)


@pytest.mark.parametrize("length", [10, 19, 71, 127, 131, len(mat(F=F)) + 5])
def test_a_mat_file_that_is_cut_within_a_header_is_an_error(refused, save, length):
    save(mat(F=F, X=F)[:length], "a.mat")
    assert "damaged MAT file: it is cut short" in refused("prune a.mat -n 1", 1)


@pytest.mark.parametrize(
    "script",
    [
        "F = [1 2\n%{\n0 0\n%}\n3 4];",
        "%{\nRun 7, with 50 generations\nF = [0 0; 0 0];\n%}\nF = [1 2; 3 4];",
        "F = [1 2\r\n  #{ \r\n0 0\r\n%{\r\n%}\r\n0 0\r\n  #}\r\n3 4];\r\n%{\r\nF = [0 0];",
        "%{ not a block\nF = [1 2 %{\n3 4];\n%}\n",
        "#{\n# seed: 7\n# }\n1 2\n3 4\n",
    ],
)
def test_a_block_comment_holds_no_rows(read, script):
    assert read(script).points.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    "script", ["clear\nF = [\n1 2\n%{\n0 0\n%}\n3 4\n];", "%{\nF = [\n1 2\n3 4\n];\n%}\n"]
)
def test_a_block_comment_does_not_reach_the_reader_of_text(refused, save, script):
    save(script, "a.m")
    assert "block comment" in refused("prune a.m -n 9 --invalid drop", 1)


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="needs Octave")
def test_octave_loads_what_it_would_have_cut_itself(knnprune):
    def run(code):
        done = subprocess.run(["octave-cli", "-q", "--eval", code], capture_output=True, check=False)
        assert done.returncode == 0, done.stderr

    run(
        "global g; g = [NA; 2; 3; NaN]; F = [0 3; 1 2; 2 1; 3 0]; s = single(g); z = single((1:4)' + i);"
        "d = 2i * eye(4); p = eye(4)(:, [2 3 4 1]); q = p'; r = 0:0.1:0.3; k = find([1 0 1 1 1]);"
        "c = {char([99 233]); ''; 'c'; \"d\"}; w = {1i; 2; 3; 4}; o.f = @sin; o.x = g; save a.txt"
    )
    assert "warning" not in knnprune("prune a.txt -n 2 -o b.txt").err
    run(
        "a = load('a.txt'); load b.txt; e = [1 4]; assert(isglobal('g'));"
        "assert(isna([g s o.x]), [1 1 1; 0 0 0] > 0);"
        "assert({z, d, p, q, r, k, c, w},"
        " {a.z(e), full(a.d)(e, :), full(a.p)(e, :), full(a.q)(e, :), a.r(e), a.k(e), a.c(e), a.w(e)})"
    )
