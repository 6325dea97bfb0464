"""What only a real process shows: imports, pipes, signals and terminals."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from tests.support import linux_only, posix_only, sphere, start, tree, wait_until, write_csv


def test_a_plain_run_loads_nothing_heavy():
    write_csv("a.csv", sphere(1000))
    script = "import sys; from knnprune_cli.cli import main; assert main() == 0; print(*sys.modules)"
    line = [sys.executable, "-c", script, "prune", "a.csv", "-n", "10%", "-o", "b.csv"]
    loaded = set(subprocess.check_output(line, text=True).split())
    assert "knnprune_cli.jobs.prune" in loaded
    assert not loaded & {
        *("rich", "pydantic", "moocore", "pandas", "matplotlib", "multiprocessing", "sqlite3", "distributed"),
        *("knnprune_cli.jobs.batch", "knnprune_cli.jobs.stats", "knnprune_cli.jobs.compare"),
    }


@pytest.mark.parametrize(("count", "status"), [("5", 0), ("none", 2)])
def test_the_function_that_installed_scripts_call_exits_as_any_python_program(count, status):
    write_csv("a.csv", sphere(20))
    script = (
        "import atexit; atexit.register(print, 'cleaned up');"
        "from knnprune_cli.cli import main_and_exit; main_and_exit()"
    )
    line = [sys.executable, "-c", script, "prune", "a.csv", "-n", count, "-o", "b.csv"]
    process = subprocess.run(line, capture_output=True, text=True)
    assert (process.stdout, process.returncode) == ("cleaned up\n", status)


@linux_only
def test_a_full_disk_gets_one_line():
    write_csv("a.csv", sphere(20))
    with open("/dev/full", "wb") as full:
        process = start("prune", "a.csv", "-n", "5", stdout=full)
    (message,) = process.communicate()[1].decode().splitlines()
    assert "no space left" in message.lower()
    assert process.returncode == 1


@posix_only
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", 143)])
def test_a_signal_during_the_write_leaves_the_earlier_output_and_no_temporary(name, status):
    write_csv("a.csv", sphere(20))
    Path("out.csv").write_text("earlier")
    before = tree(".")
    os.mkfifo("unread")  # The run waits here, with out.csv staged.
    process = start("prune", "a.csv", "-n", "5", "-o", "out.csv", "--companion", "a.csv=unread")
    wait_until(lambda: any(content for name, content in tree(".").items() if name not in before))
    process.send_signal(getattr(signal, name))
    assert (*process.communicate(timeout=30), process.returncode) == (b"", b"", status)
    assert tree(".") == before


@pytest.fixture
def terminal():
    ours, theirs = os.openpty()
    yield ours, theirs
    os.close(ours)
    os.close(theirs)


@posix_only
def test_a_terminal_on_stdin_is_not_waited_for(terminal):
    process = start("prune", "-n", "5", stdin=terminal[1])
    assert b"no input" in process.communicate(timeout=30)[1]
    assert process.returncode == 2


@posix_only
def test_a_long_run_shows_a_bar_and_stops_on_ctrl_c(terminal):
    np.save("slow.npy", sphere(60_000, 30))
    process = start("prune", "slow.npy", "-n", "5", stderr=terminal[1], env=os.environ | {"TERM": "xterm"})
    os.set_blocking(terminal[0], False)
    screen = bytearray()

    def shows(text):
        with suppress(BlockingIOError):
            screen.extend(os.read(terminal[0], 1 << 16))
        return text in screen

    try:
        wait_until(lambda: shows(b"left"))
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=30)[0], process.returncode) == (b"", 130)
    finally:
        process.kill()
    wait_until(lambda: shows(b"\x1b[?25h"))  # The cursor is back.
    assert b"Traceback" not in screen
