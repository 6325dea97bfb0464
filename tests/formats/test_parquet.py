"""Parquet beyond plain columns: checksums, nested objectives, old types, pandas' notes, two passes."""

import datetime
import io
import json
import struct

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.jobs.reading import read_solutions
from knnprune_cli.tables.options import ReadOptions
from tests.samples import CSV, FRONT, cut, from_parquet, parquet

COST, MASS = (list(column) for column in zip(*FRONT, strict=True))
PLAIN = {"cost": COST, "mass": MASS}
RECORDS = pa.array([{"cost": cost, "mass": mass} for cost, mass in FRONT])
VECTORS = {
    "list view": pa.array(FRONT, pa.list_view(pa.float64())),
    "large list view": pa.array(FRONT, pa.large_list_view(pa.float32())),
    "tensor": pa.FixedShapeTensorArray.from_numpy_ndarray(np.array(FRONT)),
    "struct": RECORDS,
}


def test_a_flipped_bit_fails_its_page_checksum(read):
    data = parquet(PLAIN, write_page_checksum=True, compression="none", write_statistics=False)
    for intact in (data, cut(read(data), to="parquet")):
        assert read(intact).points.tolist() == FRONT
        at = intact.index(struct.pack("<dd", *COST[:2]))
        with pytest.raises(KnnpruneError, match=r"damaged.*checksum"):
            read(intact[:at] + b"\1" + intact[at + 1 :])


@pytest.mark.parametrize("vector", VECTORS.values(), ids=VECTORS)
def test_nested_objectives(read, vector):
    data = parquet({"objectives": vector, "a": [1, 2, 3, 4], "b": [0, 0, 1, 1]}, row_group_size=3)
    solutions = read(data)
    assert solutions.points.tolist() == read(data, objectives="objectives").points.tolist() == FRONT
    assert from_parquet(cut(solutions, to="parquet")) == from_parquet(data)
    assert read(cut(solutions), objectives=",".join(solutions.objectives)).points.tolist() == FRONT


@pytest.mark.parametrize("vector", VECTORS.values(), ids=VECTORS)
def test_a_carried_struct_or_tensor_is_one_column(read, vector):
    data = parquet({"history": vector, **PLAIN})
    assert read(data).objectives == read(data, objectives="2-").objectives == ("cost", "mass")
    assert cut(read(data)).startswith(b"history,cost,mass\n")


@pytest.mark.parametrize(
    ("columns", "objectives"),
    [
        ({**PLAIN, "costs": RECORDS}, ("cost", "mass")),
        ({"point": FRONT, "meta": RECORDS}, ("point_1", "point_2")),
        ({"f1": COST, "f2": MASS, "F": VECTORS["tensor"]}, ("f1", "f2")),
        ({"F": FRONT, "y": RECORDS}, ("F_1", "F_2")),
        ({"F": VECTORS["tensor"], "a": COST, "b": MASS}, ("F_1", "F_2")),
        ({"name": list("abcd"), "result": RECORDS}, ("result.cost", "result.mass")),
    ],
)
def test_plain_columns_are_preferred_as_objectives(read, columns, objectives):
    assert read(parquet(columns)).objectives == objectives


def test_carried_structs_merge_though_they_differ(read):
    first, second = (parquet({"params": [params] * 4, **PLAIN}) for params in ({"a": 1}, {"b": 0.5}))
    merged = from_parquet(cut(read(first, second), [0, 4], to="parquet"))
    assert merged["params"].to_pylist() == [{"a": 1, "b": None}, {"a": None, "b": 0.5}]
    text = cut(read(first))
    assert cut(read(first, text), range(4)) == cut(read(first, text), range(4, 8)) == text


def test_fields_merge_with_the_columns_that_they_were_written_as(read):
    data = parquet({"objectives": RECORDS})
    assert read(data, cut(read(data))).points.tolist() == FRONT * 2


def test_fields_are_named_by_their_path(read):
    nested = pa.array([{"size": {"mass": mass}, "note": "x"} for mass in MASS[:3]] + [None])
    data = parquet({"result.cost": COST, "result": nested})
    with pytest.raises(KnnpruneError, match=r"row 4.*'result.size.mass'.*is empty"):
        read(data, objectives="result.cost,result.size.mass")
    assert read(data, objectives="result.cost,result.size.mass", invalid="drop").points.tolist() == FRONT[:3]


def test_a_duration_counts_in_its_unit(read):
    data = parquet({"cost": COST, "took": pa.array([4, 3, 2, 1], pa.duration("ms"))})
    assert read(data, objectives="cost,took").points[:, 1].tolist() == [4, 3, 2, 1]


def test_int96_keeps_far_dates_and_nanoseconds(read):
    far = [datetime.datetime.min, datetime.datetime.max, None, datetime.datetime(2026, 1, 1)]
    columns = {
        "far": pa.array(far),
        "nested": [[each] for each in far],
        "fine": pa.array([1, -1, 2, 3], "timestamp[ns]"),
    }
    data = parquet({**PLAIN, **columns}, use_deprecated_int96_timestamps=True, store_schema=False)
    assert (
        from_parquet(cut(read(data), to="parquet")).to_pydict() == pa.table({**PLAIN, **columns}).to_pydict()
    )


def test_int96_with_both_draws_a_warning(read):
    dates = pa.array([datetime.datetime(9999, 1, 1, microsecond=at + 7) for at in range(4)])
    options = {"compression": "none", "use_dictionary": False, "use_deprecated_int96_timestamps": True}
    data, warnings = parquet({**PLAIN, "t": dates}, **options), []
    cut(read(data.replace(struct.pack("<q", 7000), struct.pack("<q", 7001))), warn=warnings.append)
    assert ["'t' is cut to microseconds" in warning for warning in warnings] == [True]


def test_an_interval_is_spelled_out(read):
    stored = pa.array([struct.pack("<III", 14, 3, 4500)] * 3 + [None], pa.binary(12))
    data = parquet({**PLAIN, "iv": stored}, store_schema=False)
    # pyarrow cannot write the type, so it goes into the footer here: field 6 of the column's description.
    patched = data.replace(b"\x18\x02iv\0", b"\x18\x02iv\x25\x2a\0")
    patched = patched[:-8] + struct.pack("<I", struct.unpack("<I", data[-8:-4])[0] + 2) + b"PAR1"
    solutions, warnings = read(patched), []
    assert cut(solutions, [0, 3], warn=warnings.append).splitlines()[1:] == [
        b"1.5,40.25,P14M3DT4.5S",
        b"400.5,-100.125,",
    ]
    assert warnings == []
    assert from_parquet(cut(solutions, [0], to="parquet", warn=warnings.append))["iv"].to_pylist() == [
        "P14M3DT4.5S"
    ]
    assert ["'iv'" in warning and "INTERVAL" in warning for warning in warnings] == [True]


def through_pandas(solutions, kept=None):
    return pd.read_parquet(io.BytesIO(cut(solutions, kept, to="parquet")))


@pytest.mark.parametrize(
    "index",
    [pd.RangeIndex(101, 105, name="design"), pd.RangeIndex(9, 1, -2, name=7), pd.RangeIndex(4, name="cost")],
)
def test_a_range_index_keeps_its_labels(read, index):
    frame = pd.DataFrame(PLAIN, index)
    solutions = read(frame.to_parquet(), objectives="1-")
    assert solutions.objectives == read(cut(solutions, to="parquet")).objectives == ("cost", "mass")
    pd.testing.assert_frame_equal(through_pandas(solutions, [0, 1, 3]), frame.iloc[[0, 1, 3]])


def test_a_named_range_index_merges_with_an_input_that_has_none(read):
    frame = pd.DataFrame(PLAIN, pd.RangeIndex(101, 105, name="design"))
    assert cut(read(CSV, frame.to_parquet()), [0, 5]) == b"cost,mass,design\n1.5,40.25,\n2.0,30.5,102\n"


def test_a_named_range_index_merges_with_an_earlier_output(read):
    frame = pd.DataFrame(PLAIN, pd.RangeIndex(101, 105, name="design"))
    solutions = read(
        frame.to_parquet(), cut(read(frame.to_parquet()), [0, 1, 3], to="parquet"), group_by="design"
    )
    assert (solutions.objectives, solutions.groups.tolist()) == (("cost", "mass"), [0, 1, 2, 3, 0, 1, 3])
    pd.testing.assert_frame_equal(through_pandas(solutions, [2, 6]), frame.iloc[2:])


def test_a_merge_keeps_what_pandas_noted(read):
    first = pd.DataFrame({**PLAIN, "seed": 2**60 + 1, "x": 1}, pd.Index([7, 5, 9, 1], name="design"))
    first["month"] = pd.period_range("2026-01", periods=4, freq="M")
    second = first.assign(seed=pd.array([2**60 + 3, None, 1, 2], "Int64"), x=0.5).iloc[:, ::-1]
    merged = through_pandas(read(first.to_parquet(), second.to_parquet(), objectives="cost,mass"))
    pd.testing.assert_frame_equal(merged, pd.concat([first, second]))


def test_periods_of_two_frequencies_become_text(read):
    frames = [pd.DataFrame({**PLAIN, "p": pd.period_range("2026", periods=4, freq=each)}) for each in "MD"]
    merged = through_pandas(read(*(frame.to_parquet() for frame in frames)), [1, 5])
    assert merged["p"].tolist() == ["2026-02", "2026-01-02"]


@pytest.mark.parametrize("frequency", ["Y", "Q-MAR", "2M", "W-WED", "D", "h", "min", "s", "ms", "us", "ns"])
def test_periods_are_spelled_as_pandas_does(read, frequency):
    periods = pd.period_range("1969-12-31", periods=4, freq=frequency)
    lines = cut(read(pd.DataFrame({"p": periods, **PLAIN}).to_parquet())).decode().splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == list(map(str, periods))


def test_an_added_column_is_seen_by_pandas_and_spark(read):
    table = pa.Table.from_pandas(pd.DataFrame(FRONT))
    table = table.replace_schema_metadata(
        {**table.schema.metadata, "org.apache.spark.sql.parquet.row.metadata": "{}"}
    )
    solutions = read(parquet(table), source_column="file")
    assert list(through_pandas(solutions).columns) == ["0", "1", "file"]
    assert list(from_parquet(cut(solutions, to="parquet")).schema.metadata) == [b"pandas"]


@pytest.mark.parametrize(
    "notes",
    [
        "[",
        "[]",
        {"index_columns": [{"start": 0}, 3], "columns": [1, {}]},
        {"index_columns": [{"start": 0, "stop": 9, "step": 1, "name": "n"}], "columns": []},
    ],
)
def test_notes_that_do_not_fit_are_passed_over(read, notes):
    data = parquet(
        pa.table(PLAIN, metadata={"pandas": notes if isinstance(notes, str) else json.dumps(notes)})
    )
    assert cut(read(data, data), range(4)) == CSV.encode()


ROWS = 150_000


@pytest.fixture(scope="module")
def log():
    """Large enough to stay on disk, and to be read in several batches."""
    numbers = np.random.default_rng(0).random((4, ROWS))
    late = pa.array(numbers[3], mask=np.arange(ROWS) < ROWS - 1)
    genes = pa.ListArray.from_arrays(
        np.r_[np.arange(100), 100 + 2 * np.arange(ROWS - 99)], np.arange(2 * ROWS)
    )
    return pa.table({"x": numbers[0], "f1": numbers[1], "late": late, "genes": genes, "f2": numbers[2]})


@pytest.mark.parametrize("group_rows", [ROWS, 40_000])
def test_rows_come_from_the_right_batches(read, log, group_rows):
    solutions = read(parquet(log, row_group_size=group_rows))
    assert np.array_equal(solutions.points, np.column_stack([log["f1"], log["f2"]]))
    columns = solutions.inputs.model.columns
    assert (columns.names[2:], all(columns.numeric)) == (["late", "genes_1", "genes_2", "f2"], True)
    kept = [0, 63, 64, 39_999, 40_000, 131_071, 131_072, ROWS - 1]
    assert from_parquet(cut(solutions, kept, to="parquet")) == log.take(kept)


def test_a_bad_cell_is_found_in_a_later_batch(read, log):
    values = np.where(np.arange(ROWS) == 140_000, np.inf, 1)
    with pytest.raises(KnnpruneError, match=r"row 140001, .*'inf'"):
        read(parquet(log.set_column(1, "f1", pa.array(values))))


def test_max_size_bounds_what_is_held(read, log):
    data = parquet(log)
    solutions = read(data, max_size=16 * ROWS)
    assert from_parquet(cut(solutions, [5, ROWS - 1], to="parquet")) == log.take([5, ROWS - 1])
    with pytest.raises(KnnpruneError, match="--max-size"):
        cut(solutions, to="parquet")
    with pytest.raises(KnnpruneError, match="--max-size"):
        read(data, max_size=16 * ROWS - 1)


def test_kept_rows_hold_on_to_no_others(read):
    texts = pa.array([f"{at:040}" for at in range(5000)], pa.string_view())
    lists = pa.array([[at] * 5 for at in range(5000)], pa.list_view(pa.int64()))
    table = pa.table({"f1": np.arange(5000), "f2": -np.arange(5000), "text": texts, "list": lists})
    kept = read(parquet(table)).inputs.model.typed_rows(np.array([7, 4000]), (), pytest.fail)
    assert kept.to_pylist() == [*table[7:8].to_pylist(), *table[4000:4001].to_pylist()]
    assert kept.get_total_buffer_size() < 50_000


def test_categories_keep_their_order_across_batches(read):
    sizes = pd.Categorical.from_codes(np.arange(3000) % 2, ["small", "large", "unused"], ordered=True)
    frame = pd.DataFrame({"f1": np.arange(3000), "f2": -np.arange(3000), "size": sizes})
    kept = through_pandas(read(frame.to_parquet(row_group_size=2000), max_size=48_000), [1, 1501, 2999])
    pd.testing.assert_frame_equal(kept, frame.iloc[[1, 1501, 2999]].reset_index(drop=True))


def test_max_size_sees_through_a_dictionary(read):
    notes = pa.DictionaryArray.from_arrays(np.zeros(2000, np.int8), ["x" * 10_000])
    data = parquet({"f1": np.arange(2000), "f2": -np.arange(2000), "note": notes}, store_schema=False)
    assert len(cut(read(data, max_size=2**20), [1999])) > 10_000
    with pytest.raises(KnnpruneError, match="--max-size"):
        cut(read(data, max_size=2**20))


@pytest.mark.parametrize(
    "change", [lambda log: parquet(log[::-1]), lambda log: b"PAR1"], ids=["rewritten", "cut"]
)
def test_a_change_between_the_passes_is_an_error(save, log, change):
    path = save(parquet(log))
    solutions = read_solutions([path], ReadOptions())
    path.write_bytes(change(log))
    with pytest.raises(KnnpruneError, match="changed while it was being read"):
        cut(solutions, [100])
