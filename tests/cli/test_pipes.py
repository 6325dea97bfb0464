"""A closed pipe costs no file, whichever output it is, and a redirection is never replaced."""

import json
import os
import socket
import subprocess
from pathlib import Path

import pytest

from tests.support import posix_only, sphere, start, tree, write_csv

pytestmark = posix_only


@pytest.fixture(autouse=True)
def _inputs(_work_in_an_empty_folder):
    write_csv("a.csv", sphere(20, 2))
    write_csv("x.csv", sphere(20, 4))


@pytest.fixture
def closed_pipe():
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    yield writing_end
    os.close(writing_end)


def written():
    return {name for name, content in tree(".").items() if content} - {"a.csv", "x.csv"}


def run(line, **streams):
    process = start(*line.split(), **streams)
    return process.communicate()[1], process.returncode


@pytest.mark.parametrize("line", ["stats a.csv", "--help", "batch a.csv -n 5 --in-place --dry-run"])
def test_a_closed_pipe_ends_quietly(closed_pipe, line):
    assert run(line, stdout=closed_pipe) == (b"", 0)


def test_a_closed_pipe_costs_no_file_that_was_asked_for(closed_pipe):
    line = "prune a.csv -n 5 --companion a.csv=b.csv --stats-json s.json"
    assert run(line, stdout=closed_pipe) == (b"", 0)
    assert written() == {"b.csv", "s.json"}


@pytest.mark.parametrize("piped", ["f.csv", "x5.csv", "a5.csv", "s.json", "p.svg"])
def test_any_output_of_prune_may_be_the_closed_pipe(knnprune, closed_pipe, piped):
    os.symlink(f"/dev/fd/{closed_pipe}", piped)
    companions = "--companion x.csv=x5.csv --companion a.csv=a5.csv"
    knnprune(f"prune a.csv -n 5 -o f.csv {companions} --stats-json s.json --plot p.svg")
    assert written() == {"f.csv", "x5.csv", "a5.csv", "s.json", "p.svg"} - {piped}


def test_a_closed_pipe_costs_no_other_stream(knnprune, closed_pipe):
    outcome = knnprune(f"prune a.csv -n 5 -o /dev/fd/{closed_pipe} --companion x.csv=-")
    assert len(outcome.out.splitlines()) == 1 + 5


def test_compare_prints_though_its_plot_went_to_a_closed_pipe(knnprune, closed_pipe):
    os.symlink(f"/dev/fd/{closed_pipe}", "p.svg")
    assert json.loads(knnprune("compare a.csv -n 5 --json --plot p.svg").out)["rows_out"] == 5


def test_a_reader_that_leaves_half_way_with_stderr_in_the_same_pipe():
    write_csv("a.csv", sphere(5000))  # more than a pipe holds
    line = "prune a.csv -n 100% -o f.csv --companion a.csv=- --stats --stats-json s.json"
    with start(*line.split(), stderr=subprocess.STDOUT) as process:
        assert process.stdout.readline() == b"f1,f2,f3\n"
    assert (process.returncode, written()) == (0, {"f.csv", "s.json"})


def test_a_socket_counts_as_a_pipe(knnprune):
    ours, theirs = socket.socketpair()
    with ours:
        ours.send(b"unread")
        theirs.close()
        knnprune(f"prune a.csv -n 5 -o f.csv --companion x.csv=/dev/fd/{ours.fileno()}")
    assert written() == {"f.csv"}


def test_a_closed_pipe_for_the_report_hides_no_failure(closed_pipe):
    line = "batch 0-gone.csv a.csv -n 5 --out-dir o -j 1 --report /dev/stdout"
    assert run(line, stdout=closed_pipe)[1] == 1
    assert written() == {"o/a.csv"}


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_report_is_appended_to_a_redirection(stream):
    Path("log").write_text("earlier\n")
    with open("log", "ab") as log:
        assert run(f"batch a.csv -n 5 --out-dir o -q --report /dev/{stream}", **{stream: log})[1] == 0
    earlier, record = Path("log").read_text().splitlines()
    assert (earlier, json.loads(record)["status"]) == ("earlier", "done")


def test_a_report_with_nowhere_to_go_stops_the_batch_before_any_work(refused):
    assert "no/r.jsonl: cannot write" in refused("batch a.csv -n 5 --out-dir o --report no/r.jsonl", 1)
    assert written() == set()
