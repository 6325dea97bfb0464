import io
import sys
import time

import pytest

from knnprune_cli.report import progress
from tests.support import sphere, wait_until, write_csv


class Terminal(io.StringIO):
    def isatty(self):
        return True


def attach_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", Terminal())
    return sys.stderr


def test_a_step_is_named_whether_or_not_it_reports(monkeypatch):
    screen = attach_terminal(monkeypatch)
    with progress.show_progress(quiet=False) as steps:
        steps.begin("hypervolume")
        wait_until(lambda: "hypervolume" in screen.getvalue() and "so far" in screen.getvalue())
        steps.focus("file 2 of 3")
        steps.begin("dominance")(0.25)
        wait_until(lambda: "file 2 of 3: dominance" in screen.getvalue() and "25%" in screen.getvalue())
    assert screen.getvalue().rfind("\x1b[?25h") > screen.getvalue().rfind("25%")  # The cursor is back.


@pytest.mark.parametrize(("quiet", "source"), [(True, __file__), (False, "a pipe, or no file")])
def test_nothing_is_drawn_when_quiet_or_over_a_pipes_writer(monkeypatch, quiet, source):
    screen = attach_terminal(monkeypatch)
    with progress.show_progress(quiet) as steps:
        steps.begin_reading([source])
        time.sleep(0.2)
    assert screen.getvalue() == ""


@pytest.mark.parametrize(
    ("line", "names"),
    [
        (
            "prune a.csv -n 3 --dominated drop --annotate --stats",
            ["reading", "dominance", "pruning", "annotating", "writing", "spacing", "IGD", "IGD+"],
        ),
        ("stats a.csv", ["reading", "spacing", "dominance", "hypervolume"]),
    ],
)
def test_every_long_step_is_announced(knnprune, monkeypatch, line, names):
    write_csv("a.csv", sphere(9))
    begun = {}
    monkeypatch.setattr(progress.Progress, "begin", begun.setdefault)
    knnprune(line)
    assert list(begun) == names
