"""What MATLAB saves besides plain matrices: tables, strings, dates, objects, and versions 4 and 7.3."""

import io
import struct
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from matio.utils.matclass import MatlabOpaque
from scipy.io import savemat

from knnprune_cli.errors import KnnpruneError
from tests.formats.matlab_files import F, X, from_mat, from_mat_with_objects, mat, mat_with_objects
from tests.samples import FRONT, check_damaged_copies, cut, notes_on

STRINGS = np.array([["a"], ["名"], ["c"], ["d"]], np.dtypes.StringDType())
DAYS = np.arange("2026-01-01", "2026-01-05", dtype="datetime64[D]").astype("datetime64[ns]")
each_version = pytest.mark.parametrize("version", ["v7", "v7.3"])


def designs():
    columns = {"cost": F[:, 0], "mass": F[:, 1], "name": list("abcd"), "day": DAYS}
    return pd.DataFrame(columns | {"kind": pd.Categorical(list("xyxy"))}, index=["r1", "r2", "r3", "r4"])


@each_version
def test_a_table_has_its_own_columns(read, version):
    solutions = read(mat_with_objects(version, F=designs(), X=X))
    assert (solutions.objectives, solutions.points.tolist()) == (("cost", "mass"), FRONT)
    assert cut(solutions, [1]).decode().split() == [
        "cost,mass,name,day,kind,Row,X_1,X_2,X_3",
        "2.0,30.5,b,2026-01-02T00:00:00.000000000,y,r2,3.0,4.0,5.0",
    ]


@each_version
def test_tables_strings_and_dates_are_written_back_as_such(read, version):
    timetable = pd.DataFrame({"load": X[:, 0]}, index=pd.Index(DAYS, name="Time"))
    data = mat_with_objects(
        version, F=designs(), tags=STRINGS, days=DAYS[None], log=timetable, note=STRINGS[:1]
    )
    before, after = (from_mat_with_objects(each) for each in (data, cut(read(data), [1, 3], to="mat")))
    for name in ("F", "log"):
        pd.testing.assert_frame_equal(after[name], before[name].iloc[[1, 3]])
    assert (after["tags"].tolist(), after["note"].tolist()) == ([["名"], ["d"]], [["a"]])
    np.testing.assert_array_equal(after["days"], DAYS[None, [1, 3]])


def test_the_properties_of_an_object_are_arrays(read):
    solver = MatlabOpaque({"F": F, "X": X.T, "rate": np.array([[0.5]])}, "Solver")
    solver.properties["itself"] = solver
    solutions = read(mat_with_objects(run=solver))
    assert (solutions.objectives, solutions.points.tolist()) == (("run.F_1", "run.F_2"), FRONT)
    written = from_mat_with_objects(cut(solutions, [1], to="mat"))["run"]
    assert (written.classname, written.properties["X"].tolist()) == ("Solver", X[[1]].T.tolist())


@pytest.mark.parametrize(
    "make", [lambda **each: mat("4", **each), lambda **each: mat_with_objects("v7.3", **each)]
)
def test_the_oldest_and_the_newest_version(read, make):
    solutions = read(make(X=X, F=F))
    assert solutions.points.tolist() == FRONT
    assert from_mat(cut(solutions, [2], to="mat"))["X"].tolist() == X[[2]].tolist()
    with pytest.raises(KnnpruneError, match="damaged MAT file"):
        read(make(X=X, F=F)[:-20])


def test_damage_to_objects_gives_our_own_error_or_the_true_rows(read):
    check_damaged_copies(read, mat_with_objects(F=pd.DataFrame(F, columns=["a", "b"])), intact=128)


def test_plain_matrices_do_not_load_pandas(save):
    line = ["prune", str(save(mat(run={"F": F, "name": "a"}))), "-n", "2", "-o", "out.mat"]
    code = f"import sys; from knnprune_cli.cli.entry import run; print(run({line}), 'pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "0 False\n"


def test_without_mat_io_only_its_variables_are_lost(read, monkeypatch):
    beside, instead = mat_with_objects(F=F, T=designs()), mat_with_objects(F=designs(), X=X)
    monkeypatch.setitem(sys.modules, "matio", None)
    assert read(beside).points.tolist() == FRONT
    with pytest.raises(KnnpruneError, match="'F' needs mat-io: install the extra 'mat'"):
        read(instead)


def sparse_logical(name):
    """Octave gives such a matrix the class of its values, which neither library expects."""

    def element(kind, body):
        return struct.pack("<II", kind, len(body)) + body + bytes(-len(body) % 8)

    parts = [(6, struct.pack("<II", 0x209, 1)), (5, struct.pack("<2i", 3, 3)), (1, name), (5, bytes(4))]
    parts += [(5, struct.pack("<4i", 0, 1, 1, 1)), (9, struct.pack("<d", 1))]
    return element(14, b"".join(element(*part) for part in parts))


def test_a_variable_that_cannot_be_read_costs_only_itself(read, refused, save):
    data = mat(F=F) + sparse_logical(b"A")
    solutions, warnings = read(data), []
    assert solutions.points.tolist() == FRONT
    assert notes_on(solutions)[0].endswith("not part of the rows: 'A'")
    assert from_mat(cut(solutions, to="mat", warn=warnings.append)).keys() == {"F"}
    assert warnings == ["'A' cannot be copied to the output"]
    assert "the variables that cannot be read" in refused(f"prune {save(data)} -n 2 --in-place")
    with pytest.raises(KnnpruneError, match="'F' cannot be read"):
        read(mat(X=X) + sparse_logical(b"F"))


def test_integers_in_a_struct_stay_exact_beside_a_nan(read):
    seeds = [2**60 + 1, np.nan, 2**60 + 3, 5]
    solutions = read(mat(pop=np.array(list(zip(F, seeds, strict=True)), [("Cost", "O"), ("seed", "O")])))
    assert [line.split(",")[2] for line in cut(solutions).decode().split()[1:]] == list(map(str, seeds))
    assert from_mat(cut(solutions, [2], to="mat"))["pop"]["seed"].item().item() == 2**60 + 3


def test_complex_numbers_and_structs_without_fields_are_copied(read):
    written = from_mat_with_objects(cut(read(mat(F=F, pole=1 + 2j, options={})), [0], to="mat"))
    assert (written["pole"].item(), type(written["options"]).__name__) == (1 + 2j, "EmptyMatStruct")


def test_a_logical_vector_can_be_tested(knnprune, save):
    path = save(mat(F=F, feasible=np.array([True, False, True, False])))
    for condition in ("feasible==1", "feasible==true", "feasible>0"):
        assert knnprune(f"prune {path} -n 9 --indices --where {condition}").numbers == [0, 2]


def test_a_table_with_a_column_that_cannot_be_cut_is_written_as_a_struct(read):
    table = from_mat_with_objects(mat_with_objects(T=designs()), raw_data=True)["T"]
    table.properties["data"][0, 2] = MatlabOpaque({"size": np.array([[4.0]])}, "Custom")
    solutions, warnings = read(mat_with_objects(T=table)), []
    assert notes_on(solutions)[0].endswith("not part of the rows: 'T.name'")
    written = from_mat(cut(solutions, [1], to="mat", warn=warnings.append))
    assert written["T"]["mass"].item().tolist() == [[30.5]]
    assert [warning.split(" cannot")[0] for warning in warnings] == ["'T'", "'T.name'"]


def test_whole_numbers_that_matlab_stored_narrowly_are_doubles(read):
    stream = io.BytesIO()
    savemat(stream, {"F": np.array([[1, 9], [2, 7]], np.uint8)})
    data = bytearray(stream.getvalue())
    data[144] = 6  # the class of the first variable
    assert from_mat(cut(read(bytes(data)), to="mat"))["F"].dtype == np.float64
