"""All that an Arrow or Parquet input holds is read, or named as left out."""

import io
import json
from itertools import product
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.samples import warnings_on

READERS = {"parquet": pq.read_table, "arrow": lambda path: pa.ipc.open_file(path).read_all()}


def front(start=0, **columns):
    costs = [float(start + row) for row in range(4)]
    return pa.table({"f1": costs, "f2": [-cost for cost in costs], **columns})


def encoded(*tables, writer=pa.ipc.new_stream, batch_metadata=None, **options):
    sink = io.BytesIO()
    with writer(sink, tables[0].schema, **options) as file:
        for table in tables:
            file.write_batch(*table.to_batches(), custom_metadata=batch_metadata)
    return sink.getvalue()


def as_file(table, **options):
    return encoded(table, writer=pa.ipc.new_file, **options)


def indexed(start, names):
    levels = [pd.RangeIndex(start, start + 4), list("abab"), pd.RangeIndex(10, 50, 10)]
    return front(start).to_pandas().set_axis(pd.MultiIndex.from_arrays(levels, names=names))


@pytest.mark.parametrize("names", [["trial", "algo", "left"], [None, None, None], ["f1", "algo", None]])
@pytest.mark.parametrize("to", READERS)
@pytest.mark.parametrize("inputs", ["parts", "parts/0.parquet parts/4.parquet", "0.arrow 4.arrow", "both"])
def test_each_level_of_an_index_stays(knnprune, inputs, to, names):
    Path("parts").mkdir()
    frames = {start: indexed(start, names) for start in (0, 4)}
    for start, frame in frames.items():
        frame.to_parquet(f"parts/{start}.parquet")
        Path(f"{start}.arrow").write_bytes(as_file(pa.table(frame)))
    Path("both").write_bytes(b"".join(encoded(pa.table(frame)) for frame in frames.values()))
    knnprune(f"prune {inputs} -n 2 -o out.{to}")
    pd.testing.assert_frame_equal(
        READERS[to](f"out.{to}").to_pandas(), pd.concat(frames.values()).iloc[[0, 7]]
    )


def test_levels_that_are_ranges_reach_text_and_merge_with_stored_ones(knnprune):
    indexed(4, ["trial", "algo", "left"]).to_parquet("a.parquet")
    knnprune("prune a.parquet -n 2 -o b.parquet")
    expected = ["f1,f2,algo,trial,left", "4.0,-4.0,a,4,10", "7.0,-7.0,b,7,40"]
    assert knnprune("prune a.parquet -n 2").out.split() == expected
    assert knnprune("prune a.parquet b.parquet -n 2").out.split() == expected


@pytest.mark.parametrize("first", [encoded, as_file])
@pytest.mark.parametrize("second", [encoded, as_file])
def test_tables_that_follow_each_other_are_all_read(read, first, second):
    text = ["ARROW1ARROW1"] * 4
    data = (
        first(front(0, text=text))
        + second(front(4, text=text).select([2, 1, 0]))
        + first(front(8, text=text))
    )
    solutions = read(data)
    assert (solutions.points[:, 0].tolist(), warnings_on(solutions)) == (list(range(12)), [])


def test_what_follows_a_stream_and_cannot_be_joined_is_named(read, refused, save):
    stream = encoded(front())
    assert "table 2 has other columns" in refused(
        f"prune {save(stream + encoded(front(x=[1] * 4))).name} -n 2", 1
    )
    assert "cannot be read as Arrow" in refused(f"prune {save(stream + stream[:-20]).name} -n 2", 1)
    assert "has 4 bytes after the end" in warnings_on(read(stream + b"1,2\n"))[0]
    assert warnings_on(read(stream + b"\n")) == []


def test_parquet_files_that_follow_each_other_are_refused(knnprune):
    pq.write_table(front(text=["PAR1PAR1"] * 4), "a.parquet", compression="none")
    data = Path("a.parquet").read_bytes()
    assert knnprune("prune -n 2 --indices", stdin=data).numbers == [0, 3]
    assert "several Parquet files" in knnprune("prune -n 2", 1, stdin=data + data).err


def test_a_footer_is_kept(knnprune):
    Path("a.arrow").write_bytes(as_file(front(), metadata={"run": "7"}))
    Path("b.arrow").write_bytes(as_file(front(4), metadata={"run": "8", "seed": "1"}))
    assert "warning" not in knnprune("prune a.arrow -n 2 --in-place").err
    assert pa.ipc.open_file("a.arrow").metadata == {b"run": b"7"}
    assert (
        "b.arrow: its metadata 'run' is left out" in knnprune("prune a.arrow b.arrow -n 2 -o c.parquet").err
    )
    assert pq.read_schema("c.parquet").metadata == {b"run": b"7", b"seed": b"1"}


def test_the_footer_of_parquet_is_kept(knnprune):
    with pq.ParquetWriter("a.parquet", front().schema) as writer:
        writer.write_table(front())
        writer.add_key_value_metadata({"run": "7"})
    knnprune("prune a.parquet -n 2 --in-place")
    assert pq.read_metadata("a.parquet").metadata[b"run"] == b"7"


def test_the_metadata_of_batches_is_named_and_not_lost_in_place(knnprune, refused):
    Path("a.arrow").write_bytes(as_file(front(), batch_metadata={"gen": "3"}))
    assert knnprune("prune a.arrow -n 2 -o b.arrow").err.count("no output keeps the metadata 'gen'") == 1
    assert "warning" not in knnprune("prune a.arrow -n 2 --indices").err
    assert "would lose the metadata 'gen'" in refused("prune a.arrow -n 2 --in-place")


def categories(dictionary):
    return pa.DictionaryArray.from_arrays(pa.array([0, 1, None, 1], pa.int8()), dictionary)


DICTIONARIES = {
    "too many for int8": [[f"{letter}{at}" for at in range(100)] for letter in "ab"],
    "a null": [[None, "a"], ["b", None]],
    "the same null": [[None, "a"], [None, "a"]],
    "lists": [[["a"], ["b"]], [["c"], []]],
}
NESTINGS = {
    "alone": lambda codes: codes,
    "struct": lambda codes: pa.StructArray.from_arrays([codes], ["inner"]),
    "list": lambda codes: pa.ListArray.from_arrays([0, 1, 2, 3, 4], codes),
    "map": lambda codes: pa.MapArray.from_arrays([0, 1, 2, 3, 4], list("abcd"), codes),
}


@pytest.mark.parametrize(
    ("case", "nesting"), [*product(list(DICTIONARIES)[:3], NESTINGS), ("lists", "alone")]
)
@pytest.mark.parametrize("inputs", ["batches", "0.arrow 1.arrow"])
def test_categories_may_differ_and_hold_a_null(knnprune, inputs, case, nesting):
    tables = [
        front(4 * at, kind=NESTINGS[nesting](categories(each))) for at, each in enumerate(DICTIONARIES[case])
    ]
    Path("batches").write_bytes(encoded(*tables))
    for at, table in enumerate(tables):
        Path(f"{at}.arrow").write_bytes(as_file(table))
    expected = pa.concat_tables(tables)["kind"].to_pylist()
    for to, reader in READERS.items():
        knnprune(f"prune {inputs} -n 100% -o out.{to}")
        column = reader(f"out.{to}")["kind"]
        assert column.to_pylist() == expected
        assert pa.types.is_dictionary(column.type) == (nesting == "alone" and case != "lists")
    written = json.loads(knnprune(f"prune {inputs} -n 100% --to json").out)
    assert [row["kind"] for row in written] == json.loads(json.dumps(expected))


@pytest.mark.parametrize("to", READERS)
@pytest.mark.parametrize("inputs", ["parts", "parts/0.parquet parts/1.parquet"])
def test_pandas_gets_the_categories_of_all_parquet_files(knnprune, inputs, to):
    Path("parts").mkdir()
    for at, names in enumerate(DICTIONARIES["too many for int8"]):
        kind = pd.Categorical(names[:4], names)
        front(4 * at).to_pandas().assign(kind=kind).to_parquet(f"parts/{at}.parquet")
    knnprune(f"prune {inputs} -n 2 -o out.{to}")
    kind = READERS[to](f"out.{to}").to_pandas()["kind"]
    assert (kind.tolist(), kind.dtype) == (["a0", "b3"], "category")
