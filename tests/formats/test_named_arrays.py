"""NPZ bundles and MAT files."""

import io
import pickle
import sys
import zipfile

import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

from knnprune_cli.errors import KnnpruneError, UsageError
from knnprune_cli.tables.choice import SeveralTablesError
from tests.formats.matlab_files import F, X, mat, npz
from tests.samples import FRONT, check_damaged_copies, cut, notes_on, rows, warnings_on


@pytest.fixture(params=[npz, mat])
def bundle(request):
    return request.param


@pytest.mark.parametrize(
    ("arrays", "objectives"),
    [
        ({"data": F}, ("1", "2")),
        ({"data": F, "seed": 7, "reference": [9.0, 9.0]}, ("1", "2")),
        ({"X": X, "F": F}, ("F_1", "F_2")),
        ({"x": X, "fval": F, "scores": F + 1}, ("fval_1", "fval_2")),
        ({"pareto_set": X, "paretoFront": F}, ("paretoFront_1", "paretoFront_2")),
        ({"X": X, "results": F}, ("results_1", "results_2")),
        ({"data": F, "age": [4, 3, 2, 9], "fee": [1, 5, 2, 0]}, ("data_1", "data_2")),
        ({"cost": F[:, 0], "mass": F[:, 1], "limits": [1, 2]}, ("cost", "mass")),
        ({"X": X, "cost": F[:, 0], "mass": F[:, 1]}, ("cost", "mass")),
    ],
)
def test_the_objectives_are_found(read, bundle, arrays, objectives):
    archive = read(bundle(**arrays))
    assert (archive.points.tolist(), archive.objectives, warnings_on(archive)) == (FRONT, objectives, [])


def test_arrays_with_as_many_rows_travel(read, bundle):
    archive = read(
        bundle(var=X, obj=F, tag=np.array(list("abcd")), id=2**60 + np.arange(4), other=np.ones((3, 3)))
    )
    assert cut(archive, [1]).decode().split() == [
        "obj_1,obj_2,var_1,var_2,var_3,tag,id",
        f"2.0,30.5,3.0,4.0,5.0,b,{2**60 + 1}",
    ]


def test_several_matrices_are_listed_and_each_can_be_picked(read, bundle):
    data = bundle(first=F, second=X, third=F[:2])
    with pytest.raises(
        KnnpruneError, match=r"'first' \(4 × 2\), 'second' \(4 × 3\), 'third' \(2 × 2\); --table"
    ):
        read(data)
    assert read(data, table="Second").points.tolist() == X.tolist()
    assert read(bundle(F=F, X=X), table="X").points.tolist() == X.tolist()
    with pytest.raises(UsageError, match="no table is named 'fourth'"):
        read(data, table="fourth")


def test_transposed(read, bundle):
    archive = read(bundle(F=F.T, X=X.T, age=[4, 3, 2, 1]), transpose=True)
    assert cut(archive, [0]) == b"F_1,F_2,X_1,X_2,X_3,age\n1.5,40.25,0.0,1.0,2.0,4\n"


def test_a_front_of_one_solution(read, bundle):
    assert read(bundle(x=X[:1], fval=F[:1])).points.tolist() == FRONT[:1]


def test_max_size(read, bundle):
    with pytest.raises(KnnpruneError, match="--max-size"):
        read(bundle(F=np.zeros((100_000, 2))), max_size=100_000)


def test_nothing_to_read(read, bundle):
    with pytest.raises(KnnpruneError, match="holds no matrix of numbers"):
        read(bundle(seed=7))


def test_damage_gives_our_own_error_or_the_true_rows(read, bundle):
    check_damaged_copies(read, bundle(F=F, X=X), intact=128)


def test_nothing_is_unpickled(read, monkeypatch):
    objects = np.array([{"a": 1}] * 4)
    beside, instead = npz(F=F, X=objects), npz(F=objects, X=X)
    for name in ("load", "loads"):
        monkeypatch.delattr(pickle, name)
    archive = read(beside)
    assert archive.points.tolist() == FRONT
    assert "not part of the rows: 'X'" in notes_on(archive)[0]
    with pytest.raises(KnnpruneError, match="'F' holds pickled objects"):
        read(instead)


def test_a_record_array_in_a_bundle(read):
    records = np.rec.fromarrays([*F.T, list("abcd")], names="cost,mass,name")
    assert cut(read(npz(designs=records))).decode().startswith("cost,mass,name\n1.5,40.25,a\n")


def test_a_zip_with_other_members_is_no_bundle(read):
    stream = io.BytesIO(npz(F=F))
    with zipfile.ZipFile(stream, "a") as container:
        container.writestr("notes.txt", "")
    with pytest.raises(KnnpruneError, match="is a ZIP file"):
        read(stream.getvalue())


def test_structs_and_cells(read):
    names = np.array(["a", "bb", "c", "d"], object)
    archive = read(mat(result={"final": {"F": F}, "name": names, "links": sparse.eye(4)}))
    assert cut(archive, [1]) == b"result.final.F_1,result.final.F_2,result.name\n2.0,30.5,bb\n"
    assert "not part of the rows: 'result.links'" in notes_on(archive)[0]


def test_an_array_of_structs(read):
    population = np.array(
        [(x, f[:, None]) for x, f in zip(X, F, strict=True)], [("Position", "O"), ("Cost", "O")]
    )
    archive = read(mat(pop=population))
    assert (archive.points.tolist(), archive.objectives) == (FRONT, ("pop.Cost_1", "pop.Cost_2"))


def test_without_scipy(read, monkeypatch):
    data = mat(F=F)
    monkeypatch.setitem(sys.modules, "scipy.io", None)
    with pytest.raises(KnnpruneError, match="the extra 'mat'"):
        read(data)


def test_what_matlab_saves_as_text_is_text(read):
    assert read(rows("   {:.7e}   {:.7e}\n")).points.tolist() == FRONT


@pytest.mark.parametrize(
    "objectives", [F[:, 0], F + 1j, np.stack([F, F])], ids=["vector", "complex", "3 axes"]
)
def test_variables_never_stand_in_for_the_objectives(read, bundle, objectives):
    with pytest.raises(KnnpruneError, match=r"'F' is .*; --table X reads"):
        read(bundle(F=objectives, X=X))
    assert read(bundle(F=objectives, X=X), table="X").points.tolist() == X.tolist()


def test_variables_may_lie_the_other_way(read, bundle):
    assert cut(read(bundle(F=F, X=X.T))) == cut(read(bundle(F=F, X=X)))


def test_damage_to_the_structure_of_a_mat_file_never_reaches_scipy(read):
    """Without compression there is no checksum, and SciPy crashes on an unknown kind of element."""
    stream = io.BytesIO()
    savemat(stream, {"F": F[:2], "s": {"a": "b"}, "c": np.array(["a"], object)})
    whole, refusals = stream.getvalue(), 0
    for at in range(128, len(whole)):
        try:
            read(whole[:at] + bytes([whole[at] ^ 0x48]) + whole[at + 1 :])
        except KnnpruneError:
            refusals += 1
    assert refusals > 150


def test_a_table_tells_of_the_others_in_its_file(read, bundle):
    table = read(bundle(X=X, seed=7, F=F)).inputs.model
    assert (table.table_name, table.tables_in_file()) == ("F", [("F", 4, 2), ("X", 4, 3)])
    assert table.how_read()["arrays"] == "F, X"


def test_several_tables_are_listed_likeliest_first(read, bundle):
    with pytest.raises(SeveralTablesError) as raised:
        read(bundle(X=X, data=F, front_a=F, front_b=F))
    assert [each.name for each in raised.value.candidates] == ["front_a", "front_b", "data", "X"]


def test_a_note_names_what_is_joined_and_what_is_left_behind(read, bundle):
    (note,) = notes_on(read(bundle(mine=F, reference=F + 1, bounds=X[:3], seed=7), table="mine"))
    assert note.endswith(
        "read 'mine', and joined 'reference' to its rows; not part of the rows: 'bounds', 'seed'"
    )
    assert notes_on(read(bundle(F=F))) == []
