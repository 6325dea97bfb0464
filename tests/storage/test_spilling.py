"""A large pipe or compressed file goes to a temporary file, of which nothing is ever left."""

import errno
import io
import json
import os
import random
import signal
import stat
import subprocess
import sys
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from knnprune_cli.errors import KnnpruneError
from knnprune_cli.formats.text import encoding
from knnprune_cli.storage import loading
from knnprune_cli.storage.compression import compress
from tests.samples import npy, parquet
from tests.support import COMMAND, linux_only, sphere, start, wait_until

POINTS = sphere(600).tolist()
CSV = ("f1,f2,f3\n" + "".join(f"{a},{b},{c}\n" for a, b, c in POINTS)).encode()
RECORDS = [{"f1": a, "f2": b, "f3": c} for a, b, c in POINTS]
CONTENTS = {
    "csv": CSV,
    "utf-8-sig": CSV.decode().encode("utf-8-sig"),
    "utf-16": CSV.decode().encode("utf-16"),
    "jsonl": "".join(json.dumps(record) + "\n" for record in RECORDS * 6).encode(),
    "json": json.dumps(RECORDS).encode(),
    "npy": npy(np.array(POINTS)),
    "parquet": parquet(dict(zip(("f1", "f2", "f3"), zip(*POINTS, strict=True), strict=True))),
}


@pytest.fixture
def spills(monkeypatch):
    """Makes a few kilobytes large, and lists the temporary files that are made."""
    monkeypatch.setattr(loading, "_MOST_UNSPILLED_BYTES", 5000)
    monkeypatch.setattr(loading, "_CHUNK", 3000)
    monkeypatch.setattr(encoding, "MOST_BYTES_HELD", 5000)
    real, files = tempfile.TemporaryFile, []

    def create(**options):
        files.append(real(**options))
        return files[-1]

    monkeypatch.setattr(tempfile, "TemporaryFile", create)
    return files


@pytest.mark.parametrize("codec", [None, "gzip", "zstd"])
@pytest.mark.parametrize("content", CONTENTS.values(), ids=CONTENTS)
def test_a_spilled_pipe_gives_the_bytes_of_the_plain_file(knnprune, save, spills, content, codec):
    save(content, "plain")
    expected = knnprune("prune plain -n 7").data
    assert not spills
    assert knnprune("prune -n 7", stdin=compress(content, codec)).data == expected
    assert len(spills) == 1


@pytest.mark.parametrize("codec", ["gzip", "bzip2", "xz", "zstd"])
def test_a_spilled_file_can_be_replaced(knnprune, save, spills, codec):
    path = save(compress(CSV, codec), "packed")
    expected = knnprune("prune packed -n 7").data
    knnprune("prune packed -n 7 --in-place")
    assert (path.read_bytes(), len(spills)) == (compress(expected, codec), 2)


def test_a_small_input_never_touches_the_disk(knnprune, spills):
    knnprune("prune -n 2", stdin=compress(CSV[: CSV.index(b"\n", 4000) + 1], "gzip"))
    assert not spills


@pytest.mark.parametrize("codec", [None, "zstd"])
def test_memory_does_not_follow_the_size(monkeypatch, codec):
    monkeypatch.setattr(loading, "_MOST_UNSPILLED_BYTES", 1 << 20)
    content = random.Random(0).randbytes(24 << 20)  # which stays as large when it is packed
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(compress(content, codec))))
    tracemalloc.start()
    source = loading.open_source("-", 1 << 30)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(content) / 3
    assert source.whole() == content


def test_the_size_limit_refuses_before_the_rest_is_read(monkeypatch, spills):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(pipe := io.BytesIO(CSV)))
    with pytest.raises(KnnpruneError, match="--max-size"):
        loading.open_source("-", 10_000)
    assert (pipe.tell(), spills[0].closed) == (12_000, True)


def test_damage_frees_the_file_at_once(save, spills):
    with pytest.raises(KnnpruneError, match="damaged gzip data"):
        loading.open_source(save(compress(CSV, "gzip")[:-9]), 1 << 30)
    assert spills[0].closed


def test_without_a_folder_to_write_to_the_input_is_held(monkeypatch, save, spills):
    monkeypatch.setattr(tempfile, "tempdir", "no such folder")
    assert loading.open_source(save(compress(CSV, "gzip")), 1 << 30).whole() == CSV
    assert not spills


def test_a_full_disk_is_a_clear_error(monkeypatch, refused, save, spills):
    class Full(io.BytesIO):
        def write(self, _):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: Full())
    save(compress(CSV, "gzip"), "a.csv.gz")
    message = refused("prune a.csv.gz -n 2", status=1)
    assert f"a.csv.gz: cannot write its temporary copy in {tempfile.gettempdir()}: No space left" in message
    assert "TMPDIR" in message


@linux_only
def test_the_file_is_private_and_never_has_a_name(tmp_path):
    def spill():
        links = Path(f"/proc/{process.pid}/fd").iterdir()
        return next((link for link in links if os.path.realpath(link).startswith(f"{tmp_path}/")), None)

    with start(
        "prune", "-n", "2", stdin=subprocess.PIPE, env=os.environ | {"TMPDIR": str(tmp_path)}
    ) as process:
        process.stdin.write(b"1,2\n" * (5 << 20))
        status = wait_until(spill).stat()
        process.send_signal(signal.SIGTERM)
    assert (stat.S_IMODE(status.st_mode), status.st_nlink, process.returncode) == (0o600, 0, 143)


def test_a_kill_leaves_nothing(tmp_path):
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen([*COMMAND, "prune", "-n", "2"], stdin=subprocess.PIPE, env=environment) as process:
        process.stdin.write(b"1,2\n" * (5 << 20))  # This returns only when nearly all of it is spilled.
        process.stdin.flush()
        process.kill()
    wait_until(lambda: not list(tmp_path.iterdir()), seconds=10)
