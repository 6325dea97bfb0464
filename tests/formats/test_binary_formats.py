"""NPY and Parquet, and conversions between all formats."""

import datetime
import io
import subprocess
import sys
import tracemalloc
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.jobs.reading import read_solutions
from knnprune_cli.tables.options import ReadOptions
from tests.samples import CSV, FRONT, cut, from_npy, from_parquet, npy, parquet, rows

COST, MASS = (list(column) for column in zip(*FRONT, strict=True))


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("dtype", ["<f8", ">f8", ">f4", "f2", "g", "i1", ">i4", "u8"])
def test_npy_keeps_its_dtype(read, dtype, order):
    array = np.arange(12).reshape(4, 3).astype(dtype, order=order)
    solutions = read(npy(array))
    assert solutions.points.tolist() == array.tolist()
    assert solutions.points.flags.c_contiguous
    kept = from_npy(cut(solutions, [1, 3], "out.npy"))
    assert (kept.dtype, kept.tolist()) == (array.dtype, array[1::2].tolist())
    assert read(cut(solutions)).points.tolist() == array.tolist()


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
def test_record_array(read, version):
    name = "名" if version == (3, 0) else "name"
    array = np.zeros(4, [(name, "U3"), ("ok", "?"), ("X", "f4", 3), ("F", ">f8", 2), ("day", "M8[D]")])
    array["F"], array[name] = FRONT, "a,b"
    solutions = read(npy(array, version=version))
    assert (solutions.points.tolist(), solutions.objectives) == (FRONT, ("F_1", "F_2"))
    assert from_npy(cut(solutions, [2], to="npy")).tobytes() == array[2:3].tobytes()
    header, row = cut(solutions, [0]).decode().splitlines()
    assert header == f"{name},ok,X_1,X_2,X_3,F_1,F_2,day"
    assert row == '"a,b",false,0.0,0.0,0.0,1.5,40.25,1970-01-01'


def test_record_array_with_a_long_header(read):
    array = np.ones(2, [(name, "f8") for name in ["f1", "f2", *(f"x{i}" for i in range(1000))]])
    assert read(npy(array)).objectives == ("f1", "f2")


REFUSALS = {
    "pickle": (npy(np.array([[1, None]]), allow_pickle=True), "pickled objects"),
    "cut short": (npy(FRONT)[:-8], "claims 64 bytes, but 56 follow"),
    "huge claim": (npy(FRONT).replace(b"(4, 2), }" + b" " * 12, b"(4000000000000, 2), }"), "cut short"),
    "two arrays": (npy(FRONT) * 2, "several arrays"),
    "broken header": (npy(FRONT).replace(b"{", b"["), "damaged NPY"),
    "three axes": (npy(np.ones((2, 2, 2))), r"shape \(2, 2, 2\)"),
    "scalar": (npy(1.0), "shape"),
    "vector": (npy(COST), "1 numeric column"),
    "complex": (npy(np.ones((2, 2), complex)), "complex"),
    "NaN": (npy([[1, 2], [3, np.nan]]), "row 2, column 2: 'nan'"),
    "Parquet cut short": (parquet({"a": COST, "b": MASS})[:-20], "damaged"),
    "null": (parquet({"a": [1, 2, 3], "b": [1, None, 3]}), r"row 2, column 2 \('b'\): is empty"),
    "null list": (parquet({"F": [[1, 2], None, [3, 4]]}), "row 2.*length of 0"),
    "null in a list": (parquet({"F": [[1, 2], [3, None]]}), "row 2, column 2.*is empty"),
    "long list": (parquet({"F": [[1, 2, 3], [1, 2], [3, 4]]}), "row 1.*length of 3, and most have 2"),
    "two lists": (parquet({"a": FRONT, "b": FRONT}), "each of 'a', 'b' could"),
}


@pytest.mark.parametrize(("content", "message"), REFUSALS.values(), ids=REFUSALS)
def test_refusal(read, content, message):
    with pytest.raises(KnnpruneError, match=message):
        read(content)


def test_parquet_that_unpacks_to_too_much(read):
    with pytest.raises(KnnpruneError, match="--max-size"):
        read(parquet({"a": np.zeros(100_000), "b": np.zeros(100_000)}), max_size=100_000)


def test_parquet_number_types(read):
    digits = ["0.1", "1234567.891234567891", "0.000000000007"]
    columns = {
        "int": pa.array([1, 2, 2**63 + 1], pa.uint64()),
        "single": pa.array([0.5, 0.25, 0.1], pa.float32()),
        "decimal": pa.array(map(Decimal, digits), pa.decimal128(30, 12)),
        "flag": [True, False, True],
    }
    expected = [[1, 2, 2.0**63], [0.5, 0.25, float(np.float32(0.1))], list(map(float, digits))]
    assert read(parquet(columns, row_group_size=2)).points.T.tolist() == expected


@pytest.mark.parametrize(
    "kind", [pa.list_(pa.float64()), pa.large_list(pa.float32()), pa.list_(pa.float64(), 2)]
)
@pytest.mark.parametrize(
    ("name", "others"),
    [("point", {"seed": [1] * 4}), ("point", {"x": [[0, 1]] * 4}), ("fitness", {"a": COST, "b": COST})],
)
def test_parquet_list_of_objectives(read, kind, name, others):
    data = parquet({**others, name: pa.array(FRONT, kind)}, row_group_size=3)
    solutions = read(data)
    assert solutions.points.tolist() == read(data, objectives=name).points.tolist() == FRONT
    assert from_parquet(cut(solutions, to="parquet")) == from_parquet(data)
    assert read(cut(solutions), objectives=f"{name}_*").points.tolist() == FRONT


def test_parquet_keeps_schema_metadata_and_codec(read):
    columns = {
        "cost": COST,
        "mass": MASS,
        "tag": pa.array(["a", "b", None, "a"]).dictionary_encode(),
        "when": pa.array(
            [datetime.datetime(2026, 1, day) for day in (1, 2, 3, 4)], pa.timestamp("ns", "UTC")
        ),
        "genes": [[1], [2, 3], None, []],
        "extra": [{"k": b"\xff"}] * 4,
        "view": pa.array(list("wxyz"), pa.string_view()),
    }
    data = parquet(pa.table(columns, metadata={"run": "7"}), compression="zstd")
    solutions = read(data)
    written = cut(solutions, [1, 2], "out.parquet")
    assert from_parquet(written).schema.equals(from_parquet(data).schema, check_metadata=True)
    assert from_parquet(written).to_pylist() == from_parquet(data).to_pylist()[1:3]
    assert pq.read_metadata(io.BytesIO(written)).row_group(0).column(0).compression == "ZSTD"
    assert (
        cut(solutions, [1, 2])
        .decode()
        .splitlines()[1]
        .startswith('2.0,30.5,b,2026-01-02 00:00:00.000000000Z,"[2, 3]"')
    )


def test_a_pandas_index_is_no_objective(read):
    frame = pd.DataFrame(FRONT, columns=["cost", "mass"], index=pd.Index([7, 5, 9, 1], name="design"))
    solutions = read(frame.to_parquet())
    assert solutions.objectives == ("cost", "mass")
    assert pd.read_parquet(io.BytesIO(cut(solutions, [1, 2], to="parquet"))).equals(frame.iloc[1:3])


def test_conversions_round_trip_every_float(read):
    bits = np.random.default_rng(0).integers(0, 2**64, (500, 3), np.uint64).view(np.float64)
    points = np.vstack([bits[np.isfinite(bits).all(axis=1)], [[5e-324, -0.0, 1e22]]])
    data = npy(points)
    for to in ("csv", "parquet", "tsv", "csv", "npy"):
        data = cut(read(data), to=to)
    assert data == npy(points)


def test_text_columns_get_types_that_lose_nothing(read):
    text = "id;f1;f2;code;ok;x1;note\n" + rows('900719925474099{i}1;{};{};00{i};True;;"a;\tb"\n').replace(
        ".", ","
    )
    solutions = read(text)
    first = {
        "id": 90071992547409901,
        "f1": 1.5,
        "f2": 40.25,
        "code": "000",
        "ok": True,
        "x1": "",
        "note": "a;\tb",
    }
    assert from_parquet(cut(solutions, to="parquet")).to_pylist()[0] == first
    assert from_npy(cut(solutions, to="npy"))[0].tolist() == tuple(first.values())
    assert cut(solutions, [0], to="tsv").endswith(b'90071992547409901\t1.5\t40.25\t000\tTrue\t\t"a;\tb"\n')


def test_unnamed_columns_keep_their_roles_in_parquet(read):
    written = cut(read(rows("{i} {} {}\n"), objectives="2-3"), to="parquet")
    assert from_parquet(written).column_names == ["column_1", "f1", "f2"]


@pytest.mark.parametrize(
    ("name", "content", "path", "to", "start"),
    [
        ("a.dat", "1  2\n", None, None, b"1  2"),
        ("a.dat", "1  2\n", "b.txt", None, b"1  2"),
        ("a.dat", "1  2\n", "b.CSV", None, b"1,2"),
        ("a.tsv", "1  2\n", "b.tsv", None, b"1  2"),
        ("a.txt", "1;2\n", "b.csv", None, b"1;2"),
        ("a.csv", CSV, "b.npy", "tsv", b"cost\tmass"),
        ("a.csv", CSV, "b.parquet", None, b"PAR1"),
        ("a.npy", npy(FRONT), "-", None, b"1.5,40.25"),
        ("a.npy", npy(FRONT), "b.bin", None, b"\x93NUMPY"),
        ("a.csv", npy(FRONT), "out/a.csv", None, b"\x93NUMPY"),
        ("a.csv", npy(FRONT), "b.csv", None, b"1.5,40.25"),
    ],
)
def test_output_format(save, name, content, path, to, start):
    assert cut(read_solutions([save(content, name)], ReadOptions()), None, path, to).startswith(start)


def test_pandas_periods_are_no_objectives(save):
    import pandas as pd

    frame = pd.DataFrame({"month": pd.period_range("2026-01", periods=2, freq="M"), "a": [1, 2], "b": [2, 1]})
    # Another process reads it, as this one has learnt pandas' types.
    command = [
        sys.executable,
        "-m",
        "knnprune_cli",
        "prune",
        save(frame.to_parquet()),
        "-n",
        "1",
        "--indices",
    ]
    assert "objectives: a, b" in subprocess.run(command, capture_output=True, text=True).stderr


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("transpose", [False, True])
def test_a_large_npy_is_read_in_blocks(save, order, transpose):
    array = np.random.default_rng(0).random((100_000, 30))
    path = save(npy(np.asarray(array.T if transpose else array, order=order)))
    tracemalloc.start()
    solutions = read_solutions([path], ReadOptions(objectives="2,30", transpose=transpose))
    kept = [0, 17_475, 17_476, 99_999]
    written = cut(solutions, kept, to="npy")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.array_equal(solutions.points, array[:, [1, 29]])
    assert np.array_equal(from_npy(written), array[kept])
    assert peak < 0.75 * array.nbytes
    path.write_bytes(npy(array[::-1]))
    with pytest.raises(KnnpruneError, match="changed while it was being read"):
        cut(solutions, kept)
