"""Writing MAT and NPZ: the rows go back where they came from."""

import io
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

from tests.formats.matlab_files import F, X, cells, from_mat, from_npz, mat, mat_with_objects, npz
from tests.samples import cut, notes_on, parquet

KEPT = [0, 2, 3]
MAKERS, OPENERS = {"mat": mat, "npz": npz}, {"mat": from_mat, "npz": from_npz}
each_format = pytest.mark.parametrize("to", MAKERS)


def written(archive, to, warnings=None):
    def warn(text):
        # X has as many variables as there are kept rows. test_square_arrays.py is about that warning.
        if not text.startswith("two axes of"):
            (pytest.fail if warnings is None else warnings.append)(text)

    return OPENERS[to](cut(archive, KEPT, to=to, warn=warn))


@each_format
@pytest.mark.parametrize("source", MAKERS)
def test_each_array_keeps_its_name_type_and_orientation(read, source, to):
    travelling = {
        "fval": (F.astype(np.float32), 0),
        "x": (X.T.astype(np.int16), 1),
        "ok": (np.array([[True, False, True, False]]), 1),
        "seed": (2**60 + np.arange(4).reshape(4, 1), 0),
        "layouts": (np.arange(80.0).reshape(10, 2, 4), 2),
        "pictures": (np.arange(80_000.0).reshape(4, 200, 100), 0),
    }
    others = {"bounds": np.ones((2, 3)), "budget": np.array([[7]], np.uint8)}
    archive = read(MAKERS[source](**{name: array for name, (array, _) in travelling.items()}, **others))
    expected = {name: array.take(KEPT, axis) for name, (array, axis) in travelling.items()} | others
    found = written(archive, to)
    assert found.keys() == expected.keys()
    for name, array in expected.items():
        np.testing.assert_array_equal(found[name], array, strict=True)
    assert "only .mat and .npz can hold 'pictures'" in notes_on(archive)[0]


@each_format
def test_a_transposed_file_stays_transposed(read, to):
    found = written(read(MAKERS[to](F=F.T, square=np.arange(16).reshape(4, 4)), transpose=True), to)
    assert (found["F"].tolist(), found["square"][0].tolist()) == (F[KEPT].T.tolist(), KEPT)


def test_structs_and_cells_keep_their_form(read):
    population = np.array(
        [[(f, sparse.eye(2) * at) for at, f in enumerate(F)]], [("Cost", "O"), ("links", "O")]
    )
    run = {"pop": population, "names": cells(*"abcd"), "history": cells(*X.T), "options": {"rate": 0.5}}
    run = written(read(mat(run=run, graph=sparse.eye(3))), "mat")["run"][0, 0]
    assert [each.ravel().tolist() for each in run["pop"]["Cost"][0]] == F[KEPT].tolist()
    assert [each.sum() for each in run["pop"]["links"][0]] == [0, 4, 6]
    assert [each.item() for each in run["names"][0]] == ["a", "c", "d"]
    assert [each.tolist() for each in run["history"][0]] == [[row] for row in X[KEPT].T.tolist()]
    assert run["options"]["rate"].item() == 0.5


def test_settings_and_pickles_of_a_bundle_are_copied_unread(read):
    data = npz(F=F, seed=7, name="run", settings={"rate": 1})
    before, after = (zipfile.ZipFile(io.BytesIO(each)) for each in (data, cut(read(data), KEPT, to="npz")))
    assert all(before.read(name) == after.read(name) for name in ("seed.npy", "name.npy", "settings.npy"))
    found = written(read(data), "mat", warnings := [])
    assert (found["seed"].item(), found["name"].item()) == (7, "run")
    assert warnings == ["'settings' cannot be copied to the output"]


@each_format
def test_other_formats_give_a_matrix_of_objectives_and_a_variable_for_each_column(read, to):
    columns = {
        "name": list("abcd"),
        "cost": F[:, 0],
        "mass": F[:, 1],
        "x": X.tolist(),
        "id": 2**60 + np.arange(4),
    }
    data = cut(read(parquet(columns), objectives="mass,cost"), KEPT, to=to, warn=pytest.fail)
    found = OPENERS[to](data)
    assert found.keys() == {"F", "name", "x", "id"}
    assert (found["F"].tolist(), found["x"].tolist()) == (F[KEPT, ::-1].tolist(), X[KEPT].tolist())
    assert found["id"].ravel().tolist() == [2**60 + row for row in KEPT]
    assert cut(read(data), [1]).decode().split()[1].split(",")[:3] == [*map(str, F[2, ::-1]), "c"]


def test_names_that_matlab_does_not_allow_are_changed_with_a_warning(read):
    text = "f1,f2,mass (kg),mass__kg_,F,params.rate\n" + "1,2,3,4,5,6\n" * 4
    found = written(read(text), "mat", warnings := [])
    assert {name: found[name][0, 0] for name in list(found)[:-1]} == {
        "F": 1,
        "mass__kg__3": 3,
        "mass__kg_": 4,
        "F_4": 5,
    }
    assert found["params"]["rate"].item().ravel().tolist() == [6, 6, 6]
    assert [warning.split(",")[0] for warning in warnings] == [
        "column 'F' is written as 'F_4'",
        "'mass (kg)' is written as 'mass__kg__3'",
    ]


@each_format
def test_merged_files_are_joined_along_their_solutions(read, to):
    make = MAKERS[to]
    archive = read(make(F=F[:2], X=X[:2].T, seed=1), make(F=F[2:], X=X[2:].T, seed=2), source_column="file")
    found = written(archive, to, warnings := [])
    assert (found["F"].tolist(), found["X"].tolist()) == (F[KEPT].tolist(), X[KEPT].T.tolist())
    assert (found["file"].size, warnings) == (3, ["'seed' cannot be copied to the output"])


@each_format
def test_in_place_and_under_the_same_name(knnprune, to):
    Path("out").mkdir()
    for name in (f"run.{to}", "run.bin"):
        Path(name).write_bytes(MAKERS[to](F=F, X=X, bounds=np.ones((2, 3))))
    knnprune(f"prune run.{to} -n 3 -o out/run.{to}")
    knnprune("prune run.bin -n 3 --in-place")
    shapes = {name: array.shape for name, array in OPENERS[to](Path("run.bin").read_bytes()).items()}
    assert shapes == {"F": (3, 2), "X": (3, 3), "bounds": (2, 3)}
    assert Path("run.bin").read_bytes() == Path(f"out/run.{to}").read_bytes()


@pytest.mark.parametrize(
    ("make", "loss"),
    [
        (lambda: mat("4", F=F), "its version 4"),
        (lambda: mat_with_objects("v7.3", F=F), "its version 7.3"),
        (lambda: mat_with_objects(F=F, day=np.datetime64("2026-01-01")), "its objects"),
    ],
)
def test_what_cannot_be_written_back_as_it_was_is_not_replaced(refused, make, loss):
    Path("run.mat").write_bytes(make())
    assert loss in refused("prune run.mat -n 3 --in-place")


@each_format
def test_they_are_written_only_on_request(knnprune, to):
    Path("runs").mkdir()
    Path(f"runs/a.{to}").write_bytes(MAKERS[to](F=F))
    knnprune("batch runs -n 3 --out-dir plain -j 1")
    knnprune(f"prune runs/a.{to} -n 3 -o unnamed")
    knnprune(f"batch runs -n 3 --out-dir asked -j 1 --to {to}")
    assert Path("plain/a.csv").read_text() == Path("unnamed").read_text()
    assert OPENERS[to](Path(f"asked/a.{to}").read_bytes())["F"].shape == (3, 2)


def test_text_that_is_not_ascii_is_written_as_utf_16(read):
    data = cut(read("f1,f2,name\n1,2,größe\n2,1,\n"), to="mat")
    assert cut(read(data)).decode().split() == ["F_1,F_2,name", "1.0,2.0,größe", "2.0,1.0,"]
    first_size = int.from_bytes(data[132:136], "little")
    assert "größe".encode("utf-16-le") in zlib.decompress(data[128 + 8 + first_size + 8 :])


def test_another_front_of_the_same_shape_is_not_cut_in_place(refused):
    front = np.array([[0.0, 3], [1, 2], [2, 1], [3, 0]])
    np.savez("run.npz", F=front, X=front, reference=front + 1)
    assert "rows of 'reference', which may be another front" in refused("prune run.npz -n 3 --in-place")
