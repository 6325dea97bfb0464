"""No row is lost, or comes back from deletion: in files that grow, and in folders of Parquet parts."""

import bz2
import gzip
import os
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from knnprune_cli.jobs.batch.task import FileTask, prune_file, stamp_of
from knnprune_cli.jobs.progress import Progress
from knnprune_cli.storage import destination
from tests.samples import parquet
from tests.support import HALF

LOG = b"cost,mass\n1,4\n2,3\n3,2\n4,1\n"


def part(*costs):
    return parquet({"cost": list(costs), "mass": [-cost for cost in costs]})


def save(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content)


def contents():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def append_while_writing(monkeypatch):
    """Let a file grow by a row at the last moment: when the outputs are staged."""

    def arrange(name):
        stage, grown = destination._stage, Path(name).read_bytes() + b"5,0\n"

        def stage_and_append(*arguments):
            stage(*arguments)
            Path(name).write_bytes(grown)

        monkeypatch.setattr(destination, "_stage", stage_and_append)
        return {**contents(), name: grown}

    return arrange


@pytest.mark.parametrize("growing", ["log.csv", "x.csv"])
@pytest.mark.parametrize("companion", [LOG, b"a,b\nc,d\ne,f\ng,h\n", b"a,b\nc,d\ne,f\ng,h\ni,j\n"])
def test_in_place_spares_rows_appended_while_it_writes(refused, append_while_writing, growing, companion):
    save({"log.csv": LOG, "x.csv": companion})
    expected = append_while_writing(growing)
    assert f"{growing}: changed" in refused("prune log.csv -n 2 --in-place --companion x.csv=x.csv", 1)
    assert contents() == expected


def test_a_batch_spares_rows_appended_while_it_writes(append_while_writing):
    save({"log.csv": LOG})
    expected = append_while_writing("log.csv")
    result = prune_file(FileTask("log.csv", "log.csv", HALF, stamp_of("log.csv")))
    assert (result.status, contents()) == ("failed", expected)
    assert "is not replaced" in result.error


def test_a_growing_input_that_is_not_replaced_is_no_failure(knnprune, append_while_writing):
    save({"log.csv": LOG})
    append_while_writing("log.csv")
    knnprune("prune log.csv -n 2 -o small.csv")
    assert Path("small.csv").read_bytes() == b"cost,mass\n1,4\n4,1\n"


PART = "lake/runs/algo=a/0.parquet"


@pytest.mark.parametrize(
    ("log", "kind"),
    [("_delta_log/0.json", "Delta"), ("metadata/00001-ab.metadata.json", "Iceberg"), (".hoodie/a", "Hudi")],
)
@pytest.mark.parametrize(
    "line",
    [
        "prune lake",
        "prune lake/runs/algo=a",
        f"prune {PART} --in-place",
        f"prune lake/a.csv -o {PART}",
        "batch lake --in-place",
        "batch lake/runs/algo=a --out-dir small",
        "batch 'lake/**/*.parquet' --out-dir small",
        f"batch lake/a.csv {PART} --in-place",
        "batch 0.parquet --out-dir lake/runs/algo=a",
    ],
)
def test_a_versioned_table_is_refused_before_any_write(refused, log, kind, line):
    files = {PART: part(1, 2, 3), f"lake/runs/{log}": b"{}", "lake/a.csv": LOG, "0.parquet": part(4, 5)}
    save(files)
    assert f"{kind} table" in refused(f"{line} -n 1", 1)
    assert contents() == files


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege")
def test_a_versioned_table_is_seen_from_inside_and_through_a_link(refused, monkeypatch):
    save({PART: part(1, 2), "lake/runs/_delta_log/0.json": b"{}"})
    Path("link").symlink_to(Path(PART).parent)
    assert "Delta table" in refused("prune link -n 1", 1)
    Path("link.parquet").symlink_to(PART)
    assert "Delta table" in refused("prune link.parquet -n 1 --in-place", 1)
    monkeypatch.chdir(Path(PART).parent)
    assert "Delta table" in refused("prune . -n 1", 1)


def test_a_named_part_of_a_versioned_table_is_read_with_a_warning(knnprune):
    save({PART: part(1, 2), "lake/runs/_delta_log/0.json": b"{}"})
    outcome = knnprune(f"prune {PART} -n 2 --indices")
    assert outcome.numbers == [0, 1]
    assert "versioned-table" in outcome.codes


def test_other_metadata_makes_no_iceberg_table(knnprune):
    save({"runs/a.parquet": part(1, 2), "metadata/survey.metadata.json": b"{}"})
    assert knnprune("prune runs -n 2 --indices -q")[1:] == (b"0\n1\n", "")


def test_parts_are_told_by_content_and_the_rest_is_named(knnprune):
    parts = {"b.parquet.gzip": part(1), "c.c000": part(2), "d.gz": gzip.compress(part(3))}
    parts |= {"e": bz2.compress(part(4)), "f.csv": part(5)}
    others = {"_old.parquet": part(6), "_old/a.parquet": part(7), "g.c001": b"", "h": b"PAR1,PAR2\n1,2\n"}
    markers = {"_SUCCESS": b"", ".c.c000.crc": b"crc\0", "_temporary/0.parquet": part(8)}
    save({f"runs/{name}": content for name, content in (parts | others | markers).items()})
    outcome = knnprune("prune runs -n 100% -q")
    assert outcome.out == "cost,mass\n1,-1\n2,-2\n3,-3\n4,-4\n5,-5\n"
    assert "4 other files ignored: '_old', '_old.parquet', 'g.c001', 'h'" in outcome.err


def test_a_batch_finds_oddly_named_parts_and_replaces_them_only_on_request(knnprune):
    save({"runs/a.parquet": part(1, 2), "runs/b.c000": part(3, 4), "runs/.b.c000.crc": b"crc\0\0\0\2\0"})
    knnprune("batch runs -n 1 -j 1 --out-dir small")
    assert pq.read_metadata("small/b.c000").num_rows == 1
    assert (
        "b.c000: --in-place replaces such a file only if" in knnprune("batch runs -n 1 -j 1 --in-place").err
    )
    assert pq.read_metadata("runs/b.c000").num_rows == 2
    knnprune("prune runs/b.c000 -n 1 --in-place")
    assert not Path("runs/.b.c000.crc").exists()


def test_folders_without_a_key_are_named(knnprune):
    save({"runs/data/nsga2/0.parquet": part(1), "runs/data/sms/0.parquet": part(2)})
    assert "folders' names 'nsga2', 'sms', as" in knnprune("prune runs -n 2").err
    assert knnprune("prune runs/data/sms -n 1 -q").err == ""


@pytest.mark.parametrize(
    ("names", "kind"),
    [
        (["1.1", "1.10"], pa.string()),
        (["1.10", "1.9"], pa.string()),
        (["1.0", "1"], pa.string()),
        (["0.001", "1e-3"], pa.string()),
        (["0.5", "1.0"], pa.float64()),
        (["10", "20"], pa.int64()),
    ],
)
def test_distinct_partitions_stay_distinct(knnprune, names, kind):
    save({f"runs/version={name}/0.parquet": part(1, 2) for name in names})
    knnprune("prune runs -n 1 --group-by version -o once.parquet")
    knnprune("prune once.parquet -c cost,mass -n 1 --group-by version -o twice.parquet")
    versions = pq.read_table("twice.parquet")["version"]
    assert (versions.type, versions.to_pylist()) == (kind, pa.array(names).cast(kind).to_pylist())


def test_reading_a_folder_is_a_step_of_progress():
    progress, steps = Progress(), []
    progress.begin = steps.append
    progress.begin_reading(["."])
    assert steps == ["reading"]
