"""Outputs are whole or absent, and never an input."""

import os
import stat
import sys
from pathlib import Path

import pytest

from knnprune_cli.errors import KnnpruneError, UsageError
from knnprune_cli.formats.names import looks_like_archive
from knnprune_cli.storage.destination import check_outputs, open_log, write_outputs

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links, modes or pipes")


@posix
def test_replacing_follows_links_and_keeps_permissions(save, tmp_path):
    real, link = save("old", "real.csv"), tmp_path / "link.csv"
    real.chmod(0o640)
    link.symlink_to(real.name)
    write_outputs([(link, b"new"), (tmp_path / "fresh.csv", b"")])
    assert (link.is_symlink(), real.read_bytes(), stat.S_IMODE(real.stat().st_mode)) == (True, b"new", 0o640)
    assert (tmp_path / "fresh.csv").stat().st_mode == save("").stat().st_mode


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(28, "No space left"), KnnpruneError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failure_leaves_earlier_files_whole(save, tmp_path, monkeypatch, failure, raised):
    def fail(_):
        raise failure

    earlier = save("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_outputs([(tmp_path / "first", b"new"), (earlier, b"new")])
    assert (list(tmp_path.iterdir()), earlier.read_text()) == ([earlier], "old")


def test_stdout_gets_nothing_if_a_file_cannot_be_staged(tmp_path, capsysbinary):
    with pytest.raises(KnnpruneError, match="cannot write"):
        write_outputs([(None, b"rows"), (tmp_path / "missing" / "out", b"")])
    write_outputs([("-", b"later")])
    assert capsysbinary.readouterr().out == b"later"


@posix
def test_named_pipe(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_outputs([(pipe, b"rows")])
        assert (reader.read(), pipe.is_fifo()) == (b"rows", True)


@posix
def test_a_descriptor_is_appended_to_not_replaced(save, capfdbinary):
    log = save("earlier ")
    with log.open("ab") as stream:
        write_outputs([(f"/dev/fd/{stream.fileno()}", b"rows"), ("/dev/stdout", b"out")])
    assert (log.read_text(), capfdbinary.readouterr().out) == ("earlier rows", b"out")


@posix
def test_a_descriptor_is_known_through_a_link_to_its_folder(save, tmp_path):
    log = save("earlier ")
    (tmp_path / "open").symlink_to("/dev/fd")
    with log.open("ab") as stream:
        write_outputs([(tmp_path / "open" / str(stream.fileno()), b"rows")])
    assert log.read_text() == "earlier rows"


def test_a_log_starts_empty_and_is_written_at_once(save):
    log = save("an earlier run")
    with open_log(log) as write:
        write(b"one ")
        assert log.read_text() == "one "
        write(b"two")
    assert log.read_text() == "one two"


@posix
def test_an_input_under_any_name_is_refused(save, tmp_path, monkeypatch):
    source = save("1,2")
    (tmp_path / "soft").symlink_to(source)
    (tmp_path / "hard").hardlink_to(source)
    with source.open() as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        for name in ("soft", "hard", f"../{tmp_path.name}/{source.name}"):
            for given in (source, "-"):
                with pytest.raises(UsageError, match="--in-place"):
                    check_outputs([tmp_path / name], [given])
    check_outputs([tmp_path / "other", os.devnull, os.devnull], [source, os.devnull])


@pytest.mark.parametrize(
    ("names", "message"),
    [(["a", "./a"], "two outputs"), (["."], "is a folder"), (["no/a"], "does not exist")],
)
def test_outputs_with_nowhere_to_go(tmp_path, names, message):
    with pytest.raises(KnnpruneError, match=message):
        check_outputs([f"{tmp_path}/{name}" for name in names], [])


def test_an_output_inside_an_input_folder_is_refused(tmp_path, monkeypatch):
    folder = tmp_path / "parts"
    (folder / "seed=1").mkdir(parents=True)
    monkeypatch.chdir(folder)
    for name in ("new.parquet", "seed=1/part-0.parquet"):
        with pytest.raises(UsageError, match="inside the input"):
            check_outputs([name], [folder])
    check_outputs(["-", "../parts.parquet"], [folder])


def test_which_names_look_like_archives():
    names = ["a.CSV", "a.dat.xz", "a.pf", "a.png", "a.tar.gz", "._a.csv", "README"]
    assert [name for name in names if looks_like_archive(Path(name))] == names[:3]
