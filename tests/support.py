"""Files and processes for the tests of the commands."""

import ctypes
import json
import os
import shlex
import stat
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from knnprune.selection.options import Quota, SelectionOptions
from knnprune_cli.jobs.options import PruneSettings
from knnprune_cli.tables.options import ReadOptions
from tests.selection import shapes

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "knnprune_cli"]
HALF = PruneSettings(ReadOptions(), SelectionOptions(quota=Quota(50, out_of=100)))

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals, named pipes or a pseudo-terminal")
UNDER_WINE = sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")
windows_only = pytest.mark.skipif(os.name != "nt", reason="needs Windows or Wine")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc or /dev/full")


def split_line(line):
    """Split a command as a POSIX shell does, but keep the backslashes of Windows paths."""
    words = shlex.shlex(line, posix=True)
    words.whitespace_split, words.commenters = True, ""
    words.escape = "" if os.name == "nt" else "\\"
    return list(words)


def sphere(rows, objectives=3, seed=0):
    return shapes.sphere(np.random.default_rng(seed), rows, objectives)


def write_csv(path, points, header=None):
    header = header or ",".join(f"f{column + 1}" for column in range(np.shape(points)[1]))
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    with open(path, "w", encoding="utf-8", newline="\n") as stream:
        np.savetxt(stream, points, fmt="%.17g", delimiter=",", header=header, comments="")
    return points


def tree(folder):
    """Every file below the folder, with its bytes."""
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def read_report(path):
    records = [json.loads(line) for line in Path(path).read_text(encoding="utf-8").splitlines()]
    return {Path(record["input"]).name: record for record in records}


def dominated_by_definition(points):
    no_worse, better = (points[:, None] <= points).all(axis=2), (points[:, None] < points).any(axis=2)
    return (no_worse & better).any(axis=0)


def start(*arguments, **options):
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*COMMAND, *arguments], **streams | options)


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)
    return result


def wait_for_reader(fifo):
    """Return the writing end of a named pipe once some process reads it. That process then sits waiting."""

    def connect():
        try:
            return os.fdopen(os.open(fifo, os.O_WRONLY | os.O_NONBLOCK), "wb")
        except OSError:
            return None

    return wait_until(connect)


def reader_of(fifo, parent):
    """Wait until a child of this `psutil` process reads the named pipe, and return that child. Linux only."""

    def reads(process):
        try:
            # A child that is just starting also holds its parent's writing end, so the mode matters.
            return any(
                os.path.realpath(link) == os.path.realpath(fifo) and link.lstat().st_mode & stat.S_IRUSR
                for link in Path(f"/proc/{process.pid}/fd").iterdir()
            )
        except OSError:  # The process has ended, or has closed a file meanwhile.
            return False

    return wait_until(lambda: next(filter(reads, parent.children()), None))
