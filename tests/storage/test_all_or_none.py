"""Whichever step of writing fails, all outputs are new or all are as they were."""

import errno
import io
import os
import subprocess
import sys
from itertools import count
from pathlib import Path

import psutil
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.formats.text import encoding
from knnprune_cli.storage import loading, renaming
from knnprune_cli.storage.destination import write_outputs
from tests.support import COMMAND, posix_only, tree

OLD = {"a": b"old a", "c": b"old c", "d": b"old d"}
NEW = {name: f"new {name}".encode() for name in "abcd"}
PAIR = {"FUN.csv": b"f1,f2\n1,4\n2,3\n3,2\n4,1\n", "VAR.csv": b"x1,x2\n1,1\n2,2\n3,3\n4,4\n"}
IN_PLACE = "prune FUN.csv -n 2 --in-place --companion VAR.csv=VAR.csv"


def create(files):
    for name in tree("."):
        os.unlink(name)
    for name, content in files.items():
        Path(name).write_bytes(content)


@pytest.fixture(autouse=True)
def _short_pauses(monkeypatch):
    monkeypatch.setattr(renaming, "_PAUSES", (0, 0, 0))


@pytest.fixture(params=["hard links", "no hard links"])
def _file_system(request, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    if request.param == "no hard links":
        monkeypatch.setattr(os, "link", refuse)


def fail_at_step(patch, step, failure, afterwards):
    """Let one of the calls that change the disk fail, in place of its work or after it."""
    steps = count()

    def failing(real):
        def call(*arguments, **options):
            if next(steps) != step:
                return real(*arguments, **options)
            if afterwards and isinstance(descriptor := real(*arguments, **options), int):
                os.close(descriptor)
            raise failure

        return call

    for name in ("open", "fsync", "chmod", "link", "replace"):
        patch.setattr(os, name, failing(getattr(os, name)))
    return steps


def hold_open(monkeypatch, name, times=sys.maxsize, meanwhile=lambda: None):
    """Refuse to rename or replace a file, as Windows does while it is open."""
    real, attempts = os.replace, count()

    def replace(source, target):
        if name in (Path(source).name, Path(target).name) and next(attempts) < times:
            meanwhile()
            raise PermissionError(errno.EACCES, "Access is denied")
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)


@pytest.mark.usefixtures("_file_system")
@pytest.mark.parametrize(
    ("failure", "afterwards"),
    [(OSError(errno.EIO, "I/O error"), False), (KeyboardInterrupt(), False), (SystemExit(143), True)],
)
def test_a_failure_at_each_step(monkeypatch, failure, afterwards):
    undone = 0
    for step in count():
        create(OLD)
        with monkeypatch.context() as patch:
            steps = fail_at_step(patch, step, failure, afterwards)
            try:
                write_outputs(NEW.items())
                expected = NEW
            except (KnnpruneError, KeyboardInterrupt, SystemExit):
                expected = OLD
        if next(steps) <= step:
            break
        came_after_the_last_rename = afterwards and tree(".") == NEW
        assert tree(".") == expected or came_after_the_last_rename
        undone += tree(".") == OLD
    assert tree(".") == NEW
    assert undone >= 14  # four files are created and renamed, and three of them synced and given a mode


@pytest.mark.usefixtures("_file_system")
@pytest.mark.parametrize("name", PAIR)
def test_a_file_that_stays_open_is_named_and_the_pair_is_kept(refused, monkeypatch, name):
    create(PAIR)
    before = {each: (os.stat(each).st_ino, os.stat(each).st_mtime_ns) for each in PAIR}
    hold_open(monkeypatch, name)
    message = refused(IN_PLACE, status=1)
    assert f"{name}: cannot write: it is probably open in another program" in message
    assert "no file was changed" in message
    assert tree(".") == PAIR
    assert {each: (os.stat(each).st_ino, os.stat(each).st_mtime_ns) for each in PAIR} == before


@pytest.mark.usefixtures("_file_system")
@pytest.mark.parametrize("name", PAIR)
def test_a_file_that_is_soon_closed_is_replaced(knnprune, monkeypatch, name):
    create(PAIR)
    hold_open(monkeypatch, name, times=3)
    knnprune(IN_PLACE)
    assert tree(".") == {"FUN.csv": b"f1,f2\n1,4\n4,1\n", "VAR.csv": b"x1,x2\n1,1\n4,4\n"}


@pytest.mark.usefixtures("_file_system")
@pytest.mark.parametrize("name", PAIR)
def test_a_row_that_is_appended_while_we_wait_is_not_lost(refused, monkeypatch, name):
    create(PAIR)
    grown = PAIR[name] + b"5,0\n"
    hold_open(monkeypatch, name, times=1, meanwhile=lambda: Path(name).write_bytes(grown))
    assert "open in another program" in refused(IN_PLACE, status=1)
    assert tree(".") == PAIR | {name: grown}


@pytest.mark.usefixtures("_file_system")
def test_if_undoing_fails_too_the_old_content_is_kept_and_named(monkeypatch):
    create(OLD)
    real = os.replace

    def replace(source, target):
        if source.endswith(".old") or Path(target).name == "c":
            raise OSError(errno.EIO, "I/O error")
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(KnnpruneError, match="c: cannot write: I/O error; a could not be restored") as caught:
        write_outputs([("a", b"new"), ("c", b"new")])
    assert Path(str(caught.value).rpartition(" is in ")[2]).read_bytes() == OLD["a"]


@posix_only
def test_with_hard_links_no_name_is_ever_missing(monkeypatch):
    create(OLD)
    real, seen = os.replace, []
    monkeypatch.setattr(os, "replace", lambda *names: (seen.append(set(tree("."))), real(*names)))
    write_outputs(NEW.items())
    assert [names >= set(OLD) for names in seen] == [True] * len(NEW)


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows refuses to replace an open file")
@pytest.mark.parametrize("name", PAIR)
def test_a_file_that_is_really_open(refused, name):
    create(PAIR)
    with open(name, "rb"):
        assert f"{name}: cannot write: it is probably open" in refused(IN_PLACE, status=1)
    assert tree(".") == PAIR


@pytest.mark.parametrize("extension", ["csv", "csv.gz", "jsonl", "parquet", "arrow", "npy", "npz", "mat"])
def test_our_own_input_is_neither_open_nor_mapped_when_it_is_replaced(knnprune, monkeypatch, extension):
    create(PAIR)
    name, real = f"front.{extension}", os.replace
    knnprune(f"prune FUN.csv -n 4 -o {name}")

    def replace(source, target):
        if sys.platform == "linux":  # Windows needs no help to refuse
            held = [*psutil.Process().open_files(), *psutil.Process().memory_maps()]
            assert target not in [each.path for each in held]
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr(loading, "_SMALL_FILE_BYTES", 0)
    monkeypatch.setattr(encoding, "MOST_BYTES_HELD", 0)
    knnprune(f"prune {name} -n 2 --in-place")
    assert knnprune(f"prune {name} -n 4 --indices").numbers == [0, 1]


def test_stdin_and_stdout_keep_every_byte():
    """In text mode, Windows would change line ends, and take Ctrl-Z for the end of the input."""
    table = pa.table({"f1": [1.0, 2.0], "f2": [2.0, 1.0], "raw": [b"\r\n\x1a\n", bytes(range(256))]})
    pq.write_table(table, sent := io.BytesIO(), compression="none")
    command = [*COMMAND, "prune", "-n", "2", "--to", "parquet"]
    received = subprocess.run(command, input=sent.getvalue(), capture_output=True, check=True).stdout
    assert pq.read_table(io.BytesIO(received)).equals(table)
