"""A folder of Parquet parts as one input, and the files that describe its parts."""

import gzip
import io
import zlib

import pandas as pd
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq
import pytest

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.formats.sidecars import refresh_sidecars
from knnprune_cli.jobs.reading import read_solutions
from knnprune_cli.remarks import texts_of
from knnprune_cli.tables.options import ReadOptions
from tests.samples import cut, from_parquet, parquet, warnings_on


@pytest.fixture
def folder(tmp_path):
    """Saves files by their paths, and reads the folder."""

    def folder(files, **options):
        for name, content in files.items():
            path = tmp_path / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else parquet(content))
        return read_solutions([tmp_path], ReadOptions(**options))

    return folder


def part(*costs, **others):
    return {"cost": list(costs), "mass": [-cost for cost in costs], **others}


def test_rows_and_partitions_are_those_that_pyarrow_reads(tmp_path, folder):
    columns = part(*range(300), seed=[2, 10, None] * 100, algorithm=["a/b c", "z"] * 150)
    pq.write_to_dataset(
        pa.table(columns), tmp_path, ["algorithm", "seed"], max_rows_per_file=9, row_group_size=9
    )
    solutions = folder(
        {"_SUCCESS": b"", ".part.crc": b"", "_temporary/0.parquet": b"", "_metadata": parquet(part(1))}
    )
    expected = ds.dataset(tmp_path, partitioning="hive", exclude_invalid_files=True).to_table()
    assert (solutions.objectives, warnings_on(solutions)) == (("cost", "mass"), [])
    assert solutions.points[:, 0].tolist() == expected["cost"].to_pylist()
    kept = [0, 8, 9, 150, 299]
    assert from_parquet(cut(solutions, kept, to="parquet")).to_pylist() == expected.take(kept).to_pylist()
    assert folder({}, group_by="algorithm,seed").groups.max() == 5


def test_parts_may_differ_in_order_type_and_name(folder):
    solutions = folder(
        {
            "a.parquet": pa.table(part(1, note=[None], genes=[[1]]))[:0],
            "b.pq.gz": gzip.compress(parquet(part(1, note=[None], genes=[[1]]))),
            "c_0": dict(reversed(part(2.5, 3.5, note=["x", "y"], genes=[[1, 2], []]).items())),
        }
    )
    assert cut(solutions, [0, 1]) == b'cost,mass,note,genes\n1.0,-1.0,,[1]\n2.5,-2.5,x,"[1, 2]"\n'


def test_a_partition_of_long_parts_is_read_on_its_own(folder):
    solutions = folder({f"size={size}/a.parquet": part(*range(100)) for size in (3, 4)}, objectives="size")
    assert solutions.points[:, 0].tolist() == [3] * 100 + [4] * 100


def test_a_stored_column_outranks_a_partition(folder):
    assert cut(folder({"run=1/a.parquet": part(1, run=["one"])})) == b"cost,mass,run\n1,-1,one\n"


@pytest.mark.parametrize("name", ["design", None])
def test_an_index_that_only_some_parts_store(folder, name):
    indexes = [pd.RangeIndex(5, 8, name=name), pd.Index([9, 20, 11], name=name)]
    frames = [pd.DataFrame(part(1, 2, 3), index) for index in indexes]
    solutions = folder({f"{at}.parquet": frame.to_parquet() for at, frame in enumerate(frames)})
    pd.testing.assert_frame_equal(
        pd.read_parquet(io.BytesIO(cut(solutions, to="parquet"))), pd.concat(frames)
    )


def test_other_data_files_are_named(folder):
    (warning,) = warnings_on(folder({"a.parquet": part(1, 2), "b.csv": b"1,2"}))
    assert "1 other file ignored: 'b.csv'" in warning


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.csv": b"1,2"}, "is a folder; 'knnprune batch'"),
        ({"a.parquet": part(1), "b.parquet": part(2, x=[1])}, r"a.parquet and .*b.parquet: only one has 'x'"),
        ({"a.parquet": part(1, x=["a"]), "b.parquet": part(2, x=[1])}, "'x' is string and int64"),
        ({"a.parquet": part(1), "b.parquet": b""}, "b.parquet: damaged"),
        ({"a.parquet": part(1.0), "b.parquet": part(2, float("nan"))}, "row 2 of b.parquet, column 1"),
        ({"a.parquet": part(1), "_delta_log/0.json": b""}, "is a Delta table"),
        ({"data/a.parquet": part(1), "metadata/v1.metadata.json": b""}, "is an Iceberg table"),
    ],
)
def test_refusal(folder, files, message):
    with pytest.raises(KnnpruneError, match=message):
        folder(files)


@pytest.fixture
def parts(tmp_path):
    """The parts of a dataset that has a `_metadata`."""
    table, footers = pa.table(part(*range(8), run=[1, 2] * 4)), []
    pq.write_to_dataset(table, tmp_path, ["run"], metadata_collector=footers)
    pq.write_metadata(table.drop("run").schema, tmp_path / "_metadata", footers)
    return sorted(tmp_path.glob("*/*.parquet"))


def refresh(paths):
    remarks = refresh_sidecars(paths)
    return len(texts_of(remarks, "note")), texts_of(remarks, "warning")


def test_the_summary_follows_the_parts(tmp_path, parts):
    assert refresh(parts) == (0, [])
    parts[0].write_bytes(cut(read_solutions(parts[:1], ReadOptions()), [0, 3], to="parquet"))
    assert refresh(parts[:1]) == (1, [])
    costs = ds.parquet_dataset(tmp_path / "_metadata").to_table()["cost"]
    assert sorted(costs.to_pylist()) == [0, 1, 3, 5, 6, 7]


def test_a_summary_that_cannot_be_rebuilt_is_removed(tmp_path, parts):
    parts[0].write_bytes(parquet(part(0.5)))
    assert "is removed" in refresh(parts)[1][0]
    assert not (tmp_path / "_metadata").exists()


def test_the_summary_of_other_parts_is_left_alone(tmp_path, parts):
    parts[0].unlink()
    assert refresh([tmp_path / "other.parquet"]) == (0, [])
    assert (tmp_path / "_metadata").exists()


def test_only_stale_hadoop_checksums_are_removed(parts):
    sidecars = [path.with_name(f".{path.name}.crc") for path in parts]
    for path, sidecar in zip(parts, sidecars, strict=True):
        data = path.read_bytes()
        sums = [zlib.crc32(data[at : at + 512]).to_bytes(4) for at in range(0, len(data), 512)]
        sidecar.write_bytes(b"crc\0" + (512).to_bytes(4) + b"".join(sums))
    parts[0].write_bytes(parquet(part(1)))
    refresh(parts)
    assert [sidecar.exists() for sidecar in sidecars] == [False, True]
