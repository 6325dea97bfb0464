"""What is done for Windows, tried by pretending to be there."""

import errno
import os
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pyarrow as pa
import pytest

from knnprune_cli.cli import parser
from knnprune_cli.formats.matlab.scratch import temporary_path
from knnprune_cli.jobs.batch import run
from knnprune_cli.storage import destination, loading
from knnprune_cli.tables.values import times
from tests.support import HALF, sphere, start, tree, windows_only, write_csv

FILES = [f"old[1]/run{number}.csv" for number in range(4)]


@pytest.fixture(autouse=True)
def _on_windows(_work_in_an_empty_folder, monkeypatch):
    for module in (parser, run):
        monkeypatch.setattr(module, "sys", SimpleNamespace(platform="win32"))
    for seed, name in enumerate(FILES):
        write_csv(name, sphere(9, seed=seed))


@pytest.mark.parametrize("command", ["prune -n 20", "stats --json"])
@pytest.mark.parametrize("pattern", ["old[1]/run*.csv", "*/run?.csv"])
def test_wildcards_stand_for_the_files_in_order(knnprune, command, pattern):
    assert knnprune(f"{command} {pattern}").out == knnprune(f"{command} {' '.join(FILES)}").out


def test_stdin_and_a_pattern_that_matches_nothing_are_left_alone(knnprune, refused):
    assert knnprune("prune -n 2 --indices", stdin=b"1,2\n2,1\n").numbers == [0, 1]
    assert "none*.csv: cannot read" in refused("prune none*.csv -n 2", status=1)


def test_a_command_of_one_file_takes_one_match(knnprune, refused):
    assert '"rows_in": 9' in knnprune("compare */run0.* -n 3 --json").out
    assert "matches 4 files" in refused("compare */run*.csv -n 3")


@pytest.mark.parametrize("inputs", ["*/run0.csv", ". --include */run0.csv"])
def test_the_globs_of_batch_reach_it_whole(knnprune, inputs):
    listed = knnprune(f"batch {inputs} -n 3 --out-dir o --dry-run").out.replace("\\", "/")
    assert listed == f"{FILES[0]}\to/{FILES[0]}\n"


@pytest.mark.parametrize("jobs", [None, 100])
def test_no_more_jobs_than_python_can_wait_for_and_threads_take_the_rest(monkeypatch, jobs):
    monkeypatch.setattr(run, "available_cores", lambda: 128)
    executor, settings = run.open_executor(HALF, 1000, jobs, scheduler=None)
    assert (executor.capacity(), settings.selection.threads) == (61, 2)


def test_a_file_has_not_changed_though_stat_and_fstat_give_different_ctimes(monkeypatch):
    real_fstat = os.fstat

    def fstat(descriptor):
        status = real_fstat(descriptor)
        fields = {name: getattr(status, name) for name in dir(status) if name.startswith("st_")}
        return SimpleNamespace(**fields | {"st_ctime_ns": status.st_ctime_ns + 1})

    monkeypatch.setattr(loading, "sys", SimpleNamespace(platform="win32"))
    with monkeypatch.context() as patch:
        patch.setattr(os, "fstat", fstat)
        source = loading.open_source(FILES[0], max_size=10**6)
    assert not source.stamp.has_changed(source.origin)
    write_csv(FILES[0], sphere(20))
    assert source.stamp.has_changed(source.origin)


@pytest.mark.parametrize("names", [("A.csv", "a.csv"), ("\u00e9.csv", "e\u0301.csv")])
def test_batch_on_macos_refuses_outputs_that_are_one_file_there(refused, monkeypatch, names):
    monkeypatch.setattr(destination, "sys", SimpleNamespace(platform="darwin"))
    for folder, name in zip("xy", names, strict=True):
        write_csv(f"{folder}/{name}", sphere(9))
    assert "would both be written to" in refused("batch x y -n 3 --out-dir o")
    assert not os.path.exists("o")


@windows_only
def test_batch_on_windows_refuses_outputs_that_differ_only_in_case(refused):
    for name in ("x/A.csv", "y/a.csv"):
        write_csv(name, sphere(9))
    assert "would both be written to" in refused("batch x y -n 3 --out-dir o")


@pytest.mark.parametrize(
    ("unit", "counts", "texts"),
    [
        ("s", [1_720_000_000, None, -1], ["2024-07-03 11:46:40+0200", None, "1970-01-01 00:59:59+0100"]),
        ("ns", [5, -1], ["1970-01-01 01:00:00.000000005+0100", "1970-01-01 00:59:59.999999999+0100"]),
    ],
)
def test_times_keep_their_zone_with_and_without_the_database_of_arrow(unit, counts, texts):
    column = pa.chunked_array([pa.array(counts, pa.timestamp(unit, "Europe/Berlin"))])
    assert times.spelled_times(column) == times._spelled_in_zone(column) == texts


def test_a_temporary_mat_file_that_cannot_be_removed_fails_nothing(monkeypatch, tmp_path):
    def held_open(*_, **__):
        raise OSError(errno.EBUSY, "another program holds it")

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with monkeypatch.context() as patch, temporary_path("a.mat") as path:
        path.write_bytes(b"data")
        patch.setattr(os, "unlink", held_open)
    assert path.exists()


@windows_only
def test_a_file_that_is_really_held_open_is_named_and_left_as_it_was(refused):
    write_csv("out.csv", sphere(4))
    before = tree(".")
    with open("out.csv", "rb"):
        assert "open in another program" in refused(f"prune {FILES[0]} -n 3 -o out.csv", status=1)
    assert tree(".") == before


def test_names_outside_the_code_page_print_and_piped_rows_keep_their_bytes():
    data = "重量,Größe\n1,2\n2,1\n".encode()
    Path("前線.csv").write_bytes(data)

    def output_of(*arguments):
        process = start(*arguments, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
        out, err = process.communicate()
        assert process.returncode == 0, err
        return out, err.decode("cp1252")

    rows, summary = output_of("prune", "前線.csv", "-n", "2")
    assert rows == data
    assert r"\u91cd\u91cf, Größe" in summary
    assert "Größe".encode("cp1252") in output_of("inspect", "前線.csv")[0]
    assert rb"\u524d\u7dda.csv" in output_of("stats", "前線.csv", "前線.csv")[0]
