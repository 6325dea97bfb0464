"""Batches on a real Dask cluster: a scheduler and worker processes of the test's own, on loopback."""

import os
import signal
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import get_args

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster
from distributed.core import Status

from knnprune.selection.options import Measure
from knnprune_cli.errors import KnnpruneError
from knnprune_cli.jobs.batch import cluster as executor
from knnprune_cli.jobs.batch import worker_status
from knnprune_cli.jobs.batch.plan import Entry
from knnprune_cli.jobs.batch.run import run_batch
from knnprune_cli.jobs.batch.task import FileTask
from tests.support import (
    HALF,
    UNDER_WINE,
    linux_only,
    posix_only,
    read_report,
    reader_of,
    sphere,
    tree,
    wait_for_reader,
    wait_until,
    write_csv,
)


def skip_under_wine():
    if UNDER_WINE:
        pytest.skip("Dask waits without end for a clock that ticks as coarsely as that of Windows")


def local_cluster(workers, processes=True):
    skip_under_wine()
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=processes,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        # Without a dashboard Dask still serves HTTP, by default on every interface.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False, "allowed_failures": 1},
        silence_logs=100,
    )


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(workers=2) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture
def batch(cluster):
    cluster.wait_for_workers(2, timeout=60)
    for seed in range(6):
        write_csv(f"runs/{seed % 2}/{seed}.csv", sphere(50, seed=seed))
    return f"batch runs -n 7 --out-dir far -q --report r.jsonl --scheduler {cluster.scheduler.address}"


def kill_readers(fifo, count, replacement=None):
    """Kill `count` workers in turn, each in the middle of reading the named pipe."""
    # The pipe stays open throughout. Closing it between two deaths would give the next worker an empty file.
    with wait_for_reader(fifo):
        for _ in range(count):
            worker = reader_of(fifo, psutil.Process())
            if replacement:
                os.replace(replacement, fifo)
            worker.kill()
            wait_until(partial(has_died, worker))


def has_died(process):
    """Unlike psutil's own wait, this leaves the exit status to the nanny, which restarts the worker."""
    try:
        return process.status() == psutil.STATUS_ZOMBIE and process.num_threads() == 1
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(executor, "WORKER_WAIT_SECONDS", 2)  # four heartbeats
    monkeypatch.setattr(executor, "_POLL_SECONDS", 0.1)


@contextmanager
def frozen(pid):
    os.kill(pid, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(pid, signal.SIGCONT)


@contextmanager
def paused(cluster, workers):
    """Make the workers look short of memory, so that Dask pauses them."""

    def limit_memory(size, dask_worker):
        dask_worker.memory_manager.memory_spill_fraction = False
        dask_worker.memory_manager.memory_limit = size

    def set_limit(size, status):
        cluster.run(limit_memory, size, workers=workers)
        wait_until(lambda: {cluster.cluster.scheduler.workers[each].status for each in workers} == {status})

    set_limit(1 << 20, Status.paused)
    try:
        yield
    finally:
        set_limit(1 << 40, Status.running)


def test_two_steps_give_the_rows_of_one(knnprune, cluster):
    rng = np.random.default_rng(0)
    points = (sphere(900) * rng.uniform(1, 1.2, (900, 1)) * [1, 100, -1]).round(2)
    points[-40:] = points[:40]  # copies, in different parts
    points[300:450] += [5, 500, -5]  # a part that is dominated throughout, and sets the widest ranges
    for number, part in enumerate(np.split(np.column_stack([points, np.arange(900)]), 6)):
        write_csv(f"parts/{number}.csv", part, header="cost,mass,life,design")
    goal = "-c cost,mass,life --maximize life --dominated drop"
    knnprune(f"batch parts -n 100% {goal} --out-dir fronts --scheduler {cluster.scheduler.address}")
    parts, fronts = (
        " ".join(f"{folder}/{number}.csv" for number in range(6)) for folder in ("parts", "fronts")
    )
    assert len(b"".join(tree("fronts").values())) < 0.8 * len(b"".join(tree("parts").values()))
    for flags in ("-n 100%", "-n 9 --refine", *(f"-n 9 -m {measure}" for measure in get_args(Measure))):
        assert (
            knnprune(f"prune {fronts} {goal} {flags}").data == knnprune(f"prune {parts} {goal} {flags}").data
        )


def test_paused_workers_are_done_without_unless_they_are_all(knnprune, refused, cluster, batch, impatient):
    first, second = cluster.nthreads()
    with paused(cluster, [first]):
        assert knnprune(batch).err == ""
        with paused(cluster, [second]):
            assert "only paused workers" in refused(batch, status=1)
    assert len(tree("far")) == 6


@posix_only
def test_a_worker_that_is_paused_in_the_middle_of_a_file_may_finish_it(knnprune, cluster, batch, impatient):
    os.mkfifo("large.csv")

    def feed_slowly():
        with wait_for_reader("large.csv") as pipe, paused(cluster, list(cluster.nthreads())):
            time.sleep(executor.WORKER_WAIT_SECONDS + 1)
            pipe.write(Path("runs/0/0.csv").read_bytes())
            pipe.close()
            wait_until(lambda: Path("r.jsonl").read_text())

    with ThreadPoolExecutor() as pool:
        feeding = pool.submit(feed_slowly)
        assert knnprune(batch.replace("runs", "large.csv")).err == ""
        feeding.result()
    assert set(tree("far")) == {"large.csv"}


def test_a_file_that_reached_a_worker_as_it_paused_goes_to_another(cluster, batch, impatient, monkeypatch):
    worker = next(iter(cluster.nthreads()))
    scheduler = cluster.cluster.scheduler
    with closing(executor.DaskExecutor(cluster.scheduler.address)) as dask, paused(cluster, [worker]):
        with monkeypatch.context() as unaware:
            unaware.setattr(scheduler, "decide_worker_non_rootish", lambda _: scheduler.workers[worker])
            dask.submit(FileTask("runs/0/0.csv", "half.csv", HALF))
            wait_until(lambda: scheduler.workers[worker].processing)
        assert dask.collect().rows_out == 25
        assert not scheduler.workers[worker].processing


@posix_only
def test_a_worker_that_is_frozen_from_the_start_is_named(refused, cluster, batch, impatient):
    worker, pid = cluster.run(os.getpid).popitem()
    with frozen(pid):
        assert f"worker at {worker} has not answered" in refused(batch, status=1)


@posix_only
def test_a_worker_that_freezes_later_is_named_and_waited_for(cluster, batch, impatient):
    pids, warnings = cluster.run(os.getpid), []
    with closing(executor.DaskExecutor(cluster.scheduler.address, warnings.append)) as dask:
        with ThreadPoolExecutor() as pool, ExitStack() as freezer:
            for pid in pids.values():
                freezer.enter_context(frozen(pid))
            dask.submit(FileTask("runs/0/0.csv", "half.csv", HALF))
            collecting = pool.submit(dask.collect)
            wait_until(lambda: warnings)
        assert collecting.result().rows_out == 25
    (warning,) = warnings
    assert "has not answered for 2 seconds, and is pruning runs/0/0.csv" in warning.text
    assert any(worker in warning.text for worker in pids)


def test_trouble_counts_from_when_it_is_first_seen(monkeypatch):
    clock = iter([0, 0, 60, 69, 71])
    monkeypatch.setattr(worker_status, "time", SimpleNamespace(monotonic=clock.__next__))
    workers, verdicts = worker_status.WorkerStatus(patience=10), []
    for beat, status in enumerate(["running", "paused", "paused", "paused"]):
        workers.update({"w": {"status": status, "nthreads": 1, "last_seen": beat, "metrics": {}}})
        verdicts.append((workers.is_hopeless(), workers.stalled()))
    assert verdicts == [(False, {})] * 3 + [(True, {"w": "paused"})]


def test_a_worker_without_knnprune_is_named(refused, cluster, batch):
    worker = next(iter(cluster.nthreads()))
    hide = "import sys; sys.ours = sys.modules.get('knnprune_cli'); sys.modules['knnprune_cli'] = None"
    restore = (
        "import sys; del sys.modules['knnprune_cli']; sys.ours and sys.modules.update(knnprune_cli=sys.ours)"
    )
    cluster.run(exec, hide, {}, workers=[worker])
    try:
        assert f"worker at {worker} needs knnprune" in refused(batch, status=1)
    finally:
        cluster.run(exec, restore, {}, workers=[worker])
    assert not Path("far").exists()


@linux_only
class TestWorkersThatDie:
    @pytest.fixture
    def cluster(self, monkeypatch):
        """Each test has its own cluster, as Dask does not always replace a killed worker."""
        monkeypatch.setattr(executor, "WORKER_WAIT_SECONDS", 60)  # A busy machine restarts workers slowly.
        with local_cluster(workers=2) as cluster, Client(cluster, set_as_default=False) as client:
            yield client

    def test_the_file_of_a_killed_worker_is_done_by_another(self, knnprune, batch):
        write_csv("real.csv", sphere(50))
        os.mkfifo("held.csv")
        with ThreadPoolExecutor() as pool:
            killing = pool.submit(kill_readers, "held.csv", count=1, replacement="real.csv")
            assert knnprune(f"{batch} held.csv").err == ""
            killing.result()
        knnprune("batch runs held.csv -n 7 --out-dir near")
        assert len(tree("far")) == 7
        assert tree("far") == tree("near")

    def test_a_file_that_kills_every_worker_fails_alone_like_a_bad_one(self, knnprune, batch):
        Path("runs/bad.csv").write_text("f1,f2\n1,2\n3,oops\n2,1\n")
        os.mkfifo("deadly.csv")
        with ThreadPoolExecutor() as pool:
            killing = pool.submit(kill_readers, "deadly.csv", count=2)
            errors = knnprune(f"{batch} deadly.csv", status=1).err
            assert "deadly.csv: every worker that tried it died" in errors
            killing.result()
        failed = {name for name, record in read_report("r.jsonl").items() if record["status"] == "failed"}
        assert failed == {"deadly.csv", "bad.csv"}, errors
        assert len(tree("far")) == 6


def test_a_cluster_without_workers(refused, monkeypatch):
    monkeypatch.setattr(executor, "WORKER_WAIT_SECONDS", 0.1)
    with local_cluster(workers=0) as empty:
        assert "no workers" in refused(
            f"batch a.csv -n 7 --in-place --scheduler {empty.scheduler_address}", 1
        )


def test_a_scheduler_that_goes_away_ends_the_batch(monkeypatch):
    with local_cluster(workers=1, processes=False) as doomed:
        monkeypatch.setattr(executor, "CONNECT_SECONDS", 1)
        orphan = executor.DaskExecutor(doomed.scheduler_address)
    with closing(orphan), pytest.raises(KnnpruneError, match="lost the Dask scheduler"):
        list(run_batch([Entry("a.csv", "b.csv")], HALF, orphan))


def test_an_unreachable_scheduler(refused, monkeypatch):
    skip_under_wine()
    monkeypatch.setattr(executor, "CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        message = refused(f"batch a.csv -n 7 --in-place --scheduler {address}", status=1)
    assert f"cannot reach the Dask scheduler at {address}" in message


def test_a_missing_dask(refused, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "needs Dask" in refused("batch a.csv -n 7 --in-place --scheduler unused", status=1)
