"""`--where` compares in the type that a column was stored in, as NumPy does."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyarrow import feather

from knnprune_cli.tables.conditions import OPERATORS
from tests.formats.matlab_files import mat, npz

VALUES = [0, 1e-3, 0.1, 0.3, 2049, np.nan]
F = np.column_stack([np.arange(6.0), -np.arange(6.0)])


def as_arrow(cv):
    return pa.table({"f1": F[:, 0], "f2": F[:, 1], "cv": cv})


WRITERS = {
    "parquet": lambda path, cv: pq.write_table(as_arrow(cv), path),
    "arrow": lambda path, cv: feather.write_feather(as_arrow(cv), path),
    "npy": lambda path, cv: np.save(path, np.rec.fromarrays([*F.T, cv], names="f1,f2,cv")),
    "npz": lambda path, cv: Path(path).write_bytes(npz(F=F, cv=cv)),
    "mat": lambda path, cv: Path(path).write_bytes(mat(F=F, cv=cv)),
}


@pytest.fixture
def passing(knnprune):
    return lambda path, test: knnprune(f"prune {path} -n 100% --indices --where '{test}'").numbers


@pytest.mark.parametrize(
    ("extension", "dtype"),
    [(each, dtype) for each in WRITERS for dtype in ("f2", "f4", "f8") if (each, dtype) != ("mat", "f2")],
)
def test_a_number_is_compared_as_numpy_does(passing, extension, dtype):
    cv = np.array(VALUES, dtype)
    WRITERS[extension](f"a.{extension}", cv)
    for (sign, compare), bound in zip(OPERATORS.items(), (1e-3, 0.3, 2049, 0.1, 0.3, 0.1), strict=True):
        expected = np.flatnonzero(compare(cv, bound) & ~np.isnan(cv)).tolist()
        assert passing(f"a.{extension}", f"cv{sign}{bound}") == expected
    assert passing(f"a.{extension}", "cv<1e300") == [0, 1, 2, 3, 4]


SINGLES = pa.array(VALUES, pa.float32())


@pytest.mark.parametrize(
    ("column", "name"),
    [
        (SINGLES.dictionary_encode(), "cv"),
        (pa.FixedSizeListArray.from_arrays(SINGLES, 1), "cv_1"),
        (pa.StructArray.from_arrays([pa.array(VALUES), SINGLES], ["a", "b"]), "cv.b"),
        (pa.FixedShapeTensorArray.from_numpy_ndarray(np.float32(VALUES).reshape(-1, 1)), "cv_1"),
    ],
)
def test_floats_within_other_types_keep_their_precision(passing, column, name):
    WRITERS["arrow"]("a.arrow", column)
    assert passing("a.arrow", f"{name}==0.1") == [2]


def test_each_input_and_each_part_has_its_own_precision(passing):
    Path("parts").mkdir()
    for dtype in ("f4", "f8"):
        WRITERS["parquet"](f"parts/{dtype}.parquet", np.array(VALUES, dtype))
    assert passing("parts", "cv==0.1") == passing("parts/f4.parquet parts/f8.parquet", "cv==0.1") == [2, 8]


def test_a_transposed_table_keeps_its_precision(passing):
    solutions = {"a": np.float32([1, 2, 0.1]), "b": np.float32([2, 1, 0.2])}
    pq.write_table(pa.table({"name": ["f1", "f2", "cv"], **solutions}), "a.parquet")
    assert passing("a.parquet --transpose", "cv<=0.1") == [0]


def test_a_long_whole_number_is_rounded_for_floats_but_not_for_integers(passing):
    seeds = 2**60 + np.arange(6)
    Path("a.npz").write_bytes(npz(F=F, seed=seeds, rounded=seeds.astype("f4")))
    assert passing("a.npz", f"seed=={seeds[1]}") == [1]
    assert passing("a.npz", f"rounded=={seeds[1]}") == list(range(6))


@pytest.mark.parametrize("extension", ["csv", "json", "jsonl", "xlsx", *WRITERS])
def test_true_is_one_and_false_is_zero(knnprune, passing, extension):
    pd.DataFrame({"f1": F[:, 0], "f2": F[:, 1], "ok": [True, False, False] * 2}).to_csv("in.csv", index=False)
    knnprune(f"prune in.csv -n 100% -o a.{extension}")
    for test in ("ok==1", "ok!=0", "ok>0.5", "ok==true"):
        assert passing(f"a.{extension}", test) == [0, 3]
    assert passing(f"a.{extension}", "ok==0") == [1, 2, 4, 5]
