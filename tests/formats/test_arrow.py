"""Arrow IPC files and streams, and the list of formats that they joined."""

import io
import json
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.formats import FORMATS

TABLE = pa.table(
    {
        "cost": [0.0, 1, 2, 3, 4],
        "mass": [4.0, 3, 2, 1, 0],
        "kind": pa.array(list("abcab")).dictionary_encode(),
        "notes": [{"seed": 2**60 + row, "tags": ["x"] * row} for row in range(5)],
    }
)


def encoded(table, writer=pa.ipc.new_file, compression=None):
    sink = io.BytesIO()
    with writer(sink, table.schema, options=pa.ipc.IpcWriteOptions(compression=compression)) as file:
        file.write_table(table, max_chunksize=2)
    return sink.getvalue()


def test_no_two_formats_claim_one_extension_or_name():
    claims = Counter(claim for each in FORMATS for claim in (each.name, *each.extensions))
    assert [claim for claim, count in claims.items() if count > 1] == []


@pytest.mark.parametrize("writer", [pa.ipc.new_file, pa.ipc.new_stream])
@pytest.mark.parametrize(
    ("compression", "name"), [(None, "b.arrow"), ("lz4", "b.feather"), ("zstd", "b.ipc")]
)
def test_kept_rows_keep_their_values_and_types(knnprune, writer, compression, name):
    outcome = knnprune(f"prune -n 3 -o {name}", stdin=encoded(TABLE, writer, compression))
    assert "warning" not in outcome.err
    assert pa.ipc.open_file(name).read_all().equals(TABLE.take([0, 2, 4]))


def test_pandas_gets_its_index_and_categories_back_from_merged_files(knnprune):
    for name, start in (("a", 0), ("b", 3)):
        costs = np.arange(start, start + 3.0)
        frame = pd.DataFrame({"cost": costs, "mass": -costs, "run": pd.Categorical([name] * 3)})
        Path(f"{name}.feather").write_bytes(
            encoded(pa.table(frame.set_axis(pd.RangeIndex(start, start + 3, name="trial"))))
        )
    knnprune("prune a.feather b.feather -n 2 -o c.feather")
    kept = pa.ipc.open_file("c.feather").read_pandas()
    assert (kept.index.tolist(), kept["run"].tolist(), kept["run"].dtype) == ([0, 5], ["a", "b"], "category")


def test_a_file_is_replaced_in_place_but_a_stream_is_not(knnprune, refused):
    Path("file.arrow").write_bytes(encoded(TABLE))
    knnprune("prune file.arrow -n 2 --in-place")
    assert len(pa.ipc.open_file("file.arrow").read_all()) == 2
    Path("stream.arrow").write_bytes(encoded(TABLE, pa.ipc.new_stream))
    assert "stream format" in refused("prune stream.arrow -n 2 --in-place")


def test_a_table_without_rows_stays_one(knnprune):
    knnprune("prune -n 2 -o b.arrow", stdin=encoded(TABLE.slice(0, 0)))
    assert pa.ipc.open_file("b.arrow").read_all().column_names == TABLE.column_names


def test_a_wrong_offset_is_an_error_and_no_crash(read):
    sound = encoded(pa.table({"f1": [1.0, 2], "f2": [2.0, 1], "label": ["abc", "defg"]}))
    with pytest.raises(KnnpruneError, match="cannot be read as Arrow"):
        read(sound.replace(np.int32([0, 3, 7]).tobytes(), np.int32([0, 2**30, 7]).tobytes()))


def test_damage_and_size_get_their_own_errors(read):
    with pytest.raises(KnnpruneError, match="cannot be read as Arrow"):
        read(encoded(TABLE)[:-30])
    with pytest.raises(KnnpruneError, match="--max-size"):
        read(encoded(TABLE, compression="zstd"), max_size=100)


RUNS = pa.RunEndEncodedArray.from_arrays([2, 3, 5], ["a", None, "b"])


@pytest.mark.parametrize(
    ("column", "cells"),
    [
        (RUNS, ["a", None, "b"]),
        (pa.StructArray.from_arrays([RUNS], ["run"]), [{"run": "a"}, {"run": None}, {"run": "b"}]),
        (pa.DictionaryArray.from_arrays([0, 0, 1, 1, 0], [["a"], ["b", "c"]]), [["a"], ["b", "c"], ["a"]]),
    ],
)
def test_encodings_that_only_arrow_stores_are_decoded(knnprune, column, cells):
    Path("a.arrow").write_bytes(encoded(TABLE.select(["cost", "mass"]).append_column("kind", column)))
    records = json.loads(knnprune("prune a.arrow -n 3 --to json").out)
    assert [record["kind"] for record in records] == cells
    assert "kind" in knnprune("inspect a.arrow").out
