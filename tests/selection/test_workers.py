import threading

import numpy as np
import pytest

from knnprune.selection.options import SelectionOptions
from knnprune.selection.pruning import select_rows
from knnprune.selection.workers import Workers

from .shapes import sphere


@pytest.mark.parametrize("threads", [1, 2, 7])
@pytest.mark.parametrize("size", [0, 1, 19, 20, 1003])
def test_chunks_cover_the_range_once(threads, size):
    seen = []
    with Workers(threads) as workers:
        workers.share(lambda start, stop, _: seen.extend(range(start, stop)), size, 10)
    assert sorted(seen) == list(range(size))


def test_a_helpers_error_reaches_the_caller():
    helper_ran = threading.Event()

    def task(*_):
        if threading.current_thread() is threading.main_thread():
            helper_ran.wait(30)
        else:
            helper_ran.set()
            raise MemoryError

    with pytest.raises(MemoryError), Workers(2) as workers:
        workers.share(task, 2, 1)


def test_work_is_done_when_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    seen = []
    with Workers(4) as workers:
        workers.share(lambda start, stop, _: seen.extend(range(start, stop)), 100, 1)
    assert seen == list(range(100))


@pytest.mark.parametrize(
    "method",
    [
        SelectionOptions("mnn", threads=2),
        SelectionOptions("2nn", search="enns", threads=2),
        SelectionOptions("fps"),
    ],
)
def test_a_long_run_reports_progress_and_can_be_stopped(method):
    reports = []

    def stop_at_third_report(fraction):
        reports.append(fraction)
        if len(reports) == 3:
            raise KeyboardInterrupt

    points = sphere(np.random.default_rng(0), 100_000, 25)  # minutes of work
    threads_before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        select_rows(points, 90_000, method, stop_at_third_report)
    assert 0 <= reports[0] <= reports[1] <= reports[2] < 1
    for helper in set(threading.enumerate()) - threads_before:
        helper.join(10)
        assert not helper.is_alive()
