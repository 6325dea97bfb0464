import io
import itertools
import signal
import sys
from typing import NamedTuple

import pytest

from knnprune_cli import shell
from knnprune_cli.cli.entry import run
from knnprune_cli.jobs.reading import read_solutions
from knnprune_cli.remarks import Remark
from knnprune_cli.tables.options import ReadOptions
from tests.support import split_line

REMARKS_MADE = []


class Outcome(NamedTuple):
    status: int
    data: bytes
    err: str

    @property
    def out(self):
        return self.data.decode()

    @property
    def codes(self):
        """Those of the remarks that `err` shows, unless a batch's worker made them."""
        return {remark.code for remark in REMARKS_MADE if remark.text in self.err}

    @property
    def numbers(self):
        return [int(line) for line in self.data.split()]


@pytest.fixture(autouse=True)
def _work_in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _suggest_commands_for_a_posix_shell(monkeypatch):
    """The tests write and paste commands in that syntax. `cli/test_shell.py` covers the shells of Windows."""
    monkeypatch.setattr(shell, "ON_WINDOWS", False)


@pytest.fixture(autouse=True, scope="session")
def _let_signals_reach_child_processes():
    """A background job ignores SIGINT, and `nohup` SIGHUP. Our child processes would inherit that.

    They do not inherit a handler, so one that does nothing keeps pytest as it was and gives them the default.
    """
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
    ignored = [number for number in numbers if signal.getsignal(number) == signal.SIG_IGN]
    for number in ignored:
        signal.signal(number, lambda *_: None)
    yield
    for number in ignored:
        signal.signal(number, signal.SIG_IGN)


@pytest.fixture
def knnprune(capfdbinary, monkeypatch):
    """Run a command line in this process, and check its exit status."""
    make = Remark.__new__

    def recording(*fields, **named):
        REMARKS_MADE.append(make(*fields, **named))
        return REMARKS_MADE[-1]

    REMARKS_MADE.clear()
    monkeypatch.setattr(Remark, "__new__", recording)

    def call(line, status=0, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        capfdbinary.readouterr()
        actual = run(split_line(line))
        out, err = capfdbinary.readouterr()
        assert actual == status, err.decode()
        return Outcome(actual, out, err.decode())

    return call


@pytest.fixture
def refused(knnprune):
    """Run a command line that must fail with one line and no data, and return that line."""

    def call(line, status=2):
        outcome = knnprune(line, status)
        assert outcome.data == b""
        assert outcome.err.startswith("error: ")
        assert outcome.err.count("\n") == 1
        return outcome.err

    return call


@pytest.fixture
def save(tmp_path):
    """Saves text or bytes, and returns the path."""
    numbers = itertools.count()

    def save(content, name=None):
        path = tmp_path / (name or f"input{next(numbers)}")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    """Reads the contents as inputs, merged in order."""

    def read(*contents, source_column=None, **options):
        return read_solutions([save(content) for content in contents], ReadOptions(**options), source_column)

    return read
