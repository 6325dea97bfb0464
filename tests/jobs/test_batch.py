import itertools
import os
import signal
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psutil
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from knnprune.selection.options import SelectionOptions
from knnprune_cli.jobs.batch import run
from knnprune_cli.jobs.batch.local import LocalExecutor
from knnprune_cli.jobs.batch.plan import Entry
from knnprune_cli.jobs.batch.task import FileTask, prune_file, stamp_of
from knnprune_cli.jobs.options import PruneSettings
from tests.support import (
    HALF,
    linux_only,
    posix_only,
    read_report,
    reader_of,
    sphere,
    start,
    tree,
    wait_for_reader,
    wait_until,
    write_csv,
)

NAMES = ["a.csv", "deep/b.csv", "deep/er/a.csv"]


@pytest.fixture(autouse=True)
def _runs(_work_in_an_empty_folder):
    for seed, name in enumerate(NAMES):
        write_csv(f"runs/{name}", sphere(40, seed=seed))


def planned(knnprune, arguments):
    lines = knnprune(f"batch -n 5 --dry-run {arguments}").out.replace(os.sep, "/").splitlines()
    return [line.split("\t")[1] for line in lines]


def test_every_way_of_running_gives_the_bytes_of_prune(knnprune):
    flags = "-n 20% -m 2nn --refine -c f1,f3 --dominated rank --maximize f3"
    expected = {name: knnprune(f"prune runs/{name} {flags}").data for name in NAMES}
    outcome = knnprune(f"batch runs {flags} --out-dir small -j 1")
    assert tree("small") == expected
    assert outcome.data == b""
    assert "done 3 120 24" in " ".join(outcome.err.split())
    assert "objectives in 3 files: f1 (min), f3 (max)" in outcome.err
    assert knnprune(f"batch runs {flags} --in-place -j 2 -q").err == ""
    assert tree("runs") == expected


@pytest.mark.parametrize(
    ("arguments", "outputs"),
    [
        ("runs", ["o/a.csv", "o/deep/b.csv", "o/deep/er/a.csv"]),
        ("runs/deep/b.csv runs/a.csv ./runs/a.csv", ["o/a.csv", "o/b.csv"]),
        ("runs/**/a.csv", ["o/a.csv", "o/deep/er/a.csv"]),
        ("runs/d*", ["o/deep/b.csv", "o/deep/er/a.csv"]),
        # Windows drops `d*/..` from a path without looking for such a folder.
        ("runs/d*/../a.csv", ["o/a.csv" if os.name == "nt" else "o/deep/a.csv"]),
        ("runs --include b.* --include *.md", ["o/README.md", "o/deep/b.csv"]),
        ("runs --include deep/er/*", ["o/deep/er/a.csv"]),
        ("runs/deep --to parquet", ["o/b.parquet", "o/er/a.parquet"]),
    ],
)
def test_the_plan(knnprune, arguments, outputs):
    Path("runs/README.md").touch()
    write_csv("runs/.hidden/c.csv", sphere(3))
    assert planned(knnprune, f"{arguments} --out-dir o") == outputs
    assert not Path("o").exists()


@pytest.mark.parametrize("inputs", ["runs", "runs/**/*.csv", "runs/*"])
def test_earlier_outputs_are_never_inputs(knnprune, inputs):
    write_csv("runs/small/a.csv", sphere(3))
    assert planned(knnprune, f"{inputs} --out-dir runs/small") == [f"runs/small/{name}" for name in NAMES]


@posix_only
def test_in_place_takes_a_linked_file_once_and_follows_no_loop(knnprune):
    os.symlink("a.csv", "runs/link.csv")
    os.symlink("..", "runs/deep/loop.csv")
    assert len(planned(knnprune, "runs --in-place")) == len(NAMES)


@pytest.mark.parametrize(
    ("arguments", "status", "named"),
    [
        ("runs/a.csv runs/deep/er/a.csv --out-dir o", 2, "would both be written"),
        ("runs/a.csv runs/a.tsv --out-dir o --to npy", 2, "would both be written"),
        ("runs --out-dir runs", 2, "--in-place"),
        ("runs/deep/er runs/a.csv --out-dir runs --to csv", 2, "a.csv"),
        ("runs --out-dir o --report runs/a.csv", 2, "--report"),
        ("runs --out-dir o --report o/a.csv", 2, "--report"),
        ("runs", 2, "--out-dir"),
        ("runs --in-place --out-dir o", 2, "together"),
        ("runs --in-place --to npy", 2, "together"),
        ("runs --in-place --skip-existing", 2, "together"),
        ("runs --out-dir o -j 0", 2, "--jobs"),
        ("- --out-dir o", 2, "stdin"),
        ("runs/*.npy --out-dir o", 1, "no files"),
        ("runs/deep --out-dir runs/a.csv", 2, "not a folder"),
    ],
)
def test_refusals_come_before_any_work(refused, arguments, status, named):
    before = tree(".")
    assert named in refused(f"batch -n 5 {arguments}", status)
    assert tree(".") == before


def test_a_bad_file_fails_alone_and_a_second_run_resumes(knnprune):
    Path("runs/bad.csv").write_text("f1,f2\n1,2\n3,oops\n2,1\n")
    outcome = knnprune("batch runs/deep runs/bad.csv gone.csv -n 5 --out-dir o -j 1 -q --report o/r.jsonl", 1)
    report = read_report("o/r.jsonl")
    assert outcome.err.splitlines() == [f"error: {report[name]['error']}" for name in ("gone.csv", "bad.csv")]
    assert set(tree("o")) == {"b.csv", "er/a.csv", "r.jsonl"}
    assert report["b.csv"].pop("seconds") > 0
    assert report["b.csv"] == {
        "input": str(Path("runs/deep/b.csv")),
        "output": str(Path("o/b.csv")),
        "status": "done",
        "rows_in": 40,
        "rows_out": 5,
        "objectives": ["f1", "f2", "f3"],
        "maximize": [False] * 3,
        "warnings": [],
        "error": None,
    }

    write_csv("runs/bad.csv", [[1, 1], [2, 2]])
    Path("o/b.csv").write_text("left alone")
    outcome = knnprune("batch runs/deep runs/bad.csv -n 5 --out-dir o --skip-existing --report r.jsonl")
    statuses = {name: record["status"] for name, record in read_report("r.jsonl").items()}
    assert statuses == {"a.csv": "skipped", "b.csv": "skipped", "bad.csv": "done"}
    assert Path("o/b.csv").read_text() == "left alone"
    assert "warning: dominated rows in 1 file" in outcome.err


def test_advice_is_summed_up_and_reported_for_each_file(knnprune):
    for name in ("y", "x"):
        write_csv(f"runs/{name}.csv", [[1, 3], [2, 2], [3, 1], [2.5, 2.5]])
    (warning,) = knnprune("batch runs -n 3 --out-dir o -j 1 -q --report r.jsonl").err.splitlines()
    assert warning.startswith(f"warning: dominated rows in 2 files, such as {Path('runs/x.csv')}: ")
    assert "--dominated drop" in warning
    warned = {name: each["warnings"] for name, each in read_report("r.jsonl").items() if each["warnings"]}
    assert warned == {name: ["some rows are dominated"] for name in ("x.csv", "y.csv")}


def test_in_place_leaves_the_metadata_of_a_dataset_true_though_a_file_fails(knnprune):
    table, footers = pa.table(list(sphere(40).T), names=["f1", "f2", "f3"]), []
    pq.write_to_dataset(table, "set", metadata_collector=footers)
    pq.write_metadata(table.schema, "set/_metadata", metadata_collector=footers)
    knnprune("batch set gone.csv -n 5 --in-place -j 1", status=1)
    assert pq.read_metadata("set/_metadata").num_rows == 5


@linux_only
def test_a_worker_that_dies_fails_its_file_alone():
    os.mkfifo("0.csv")
    process = start("batch", "0.csv", "runs", "-n", "5", "--out-dir", "o", "-j", "1", "-q")
    with wait_for_reader("0.csv"):
        reader_of("0.csv", psutil.Process(process.pid)).kill()
        assert process.communicate(timeout=60)[1] == b"error: 0.csv: its worker died (signal 9)\n"
    assert process.returncode == 1
    assert set(tree("o")) == set(NAMES)


def test_workers_that_cannot_start_end_the_batch_at_once():
    Path("launch.py").write_text(
        "from knnprune_cli.cli import main\n"
        "raise SystemExit(main() if __name__ == '__main__' else 'a worker fails here')\n"
    )
    line = [sys.executable, "launch.py", "batch", "runs", "-n", "5", "--out-dir", "o", "-j", "1"]
    process = subprocess.run(line, capture_output=True, text=True)
    assert process.stderr.count("a worker fails here") == 1
    assert "cannot start" in process.stderr
    assert process.returncode == 1


@posix_only
def test_ctrl_c_stops_the_workers_quietly():
    os.mkfifo("slow.csv")
    process = start("batch", "runs", "slow.csv", "-n", "5", "--out-dir", "o", "-j", "2", process_group=0)
    with wait_for_reader("slow.csv"):
        wait_until(lambda: set(tree("o")) == set(NAMES))
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        # A worker that lived on would hold these pipes open.
        assert (*process.communicate(timeout=30), process.returncode) == (b"", b"", 130)


def test_a_repeated_task_does_not_prune_its_own_output():
    task = FileTask("runs/a.csv", "runs/a.csv", HALF, stamp_of("runs/a.csv"))
    assert [prune_file(task).status, prune_file(task).status] == ["done", "failed"]
    assert len(Path("runs/a.csv").read_text().splitlines()) == 1 + 20


@pytest.mark.parametrize(
    ("files", "jobs", "threads", "expected"),
    [(99, None, None, (8, 1)), (2, None, None, (2, 4)), (99, 3, None, (3, 2)), (99, None, 4, (2, 4))],
)
def test_jobs_and_threads_share_the_cores(monkeypatch, files, jobs, threads, expected):
    monkeypatch.setattr(run, "available_cores", lambda: 8)
    settings = PruneSettings(HALF.reading, SelectionOptions(threads=threads))
    executor, settings = run.open_executor(settings, files, jobs, scheduler=None)
    assert (executor.capacity(), settings.selection.threads) == expected


def test_entries_are_taken_only_as_workers_come_free():
    endless = (Entry("runs/a.csv", f"o/{number}.csv") for number in itertools.count())
    with closing(LocalExecutor(jobs=1)) as executor:
        results = run.run_batch(endless, HALF, executor)
        assert [next(results).target for _ in range(3)] == ["o/0.csv", "o/1.csv", "o/2.csv"]
    assert next(endless).target == "o/4.csv"


@pytest.mark.parametrize(("objectives", "variables"), [("FUN.csv", "VAR.csv"), ("F.csv", "X.csv")])
def test_in_place_will_not_part_objectives_from_their_variables(knnprune, refused, objectives, variables):
    write_csv(f"runs/{objectives}", sphere(8, 2))
    write_csv(f"runs/{variables}", sphere(8, 4))
    before = tree("runs")
    assert "--companion" in refused("batch runs -n 3 --in-place")
    assert tree("runs") == before
    assert knnprune("batch runs -n 3 --in-place --include 'F*' --dry-run").out.count("\n") == 1
