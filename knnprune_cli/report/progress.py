"""A line of progress on stderr, for work that turns out to be long."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..jobs.progress import UNSEEN, Progress
from .messages import note

if TYPE_CHECKING:
    from rich.live import Live
    from rich.table import Table

_QUIET_SECONDS = 0.5
_REDRAWS_PER_SECOND = 8
_BAR_WIDTH = 30


@contextmanager
def show_progress(quiet: bool, total: int | None = None) -> Iterator[Progress]:
    """Yield what to tell the steps to. Their listeners take the share done, or the count out of `total`."""
    is_terminal = sys.stderr is not None and sys.stderr.isatty()
    progress = UNSEEN if quiet else _Display(total) if is_terminal else _Notes()
    try:
        yield progress
    finally:
        progress.end()


@contextmanager
def progress_bar(label: str, quiet: bool, total: int) -> Iterator[Callable[[float], None] | None]:
    """`show_progress` for work of one step."""
    with show_progress(quiet, total) as progress:
        yield progress.begin(label)


@dataclass(eq=False, repr=False)
class _Step:
    """What is being done, since when, and how far it has come."""

    name: str
    began: float = field(default_factory=time.monotonic)
    done: float = 0

    def move(self, done: float) -> None:
        self.done = done


class _Notes(Progress):
    """Shows no steps, which suits a stderr that goes to a file."""

    def __init__(self) -> None:
        self._said: set[str] = set()

    def note_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            note(text)


class _Display(_Notes):
    """Steps only record their state. Other threads draw it, so a step that cannot report is shown too."""

    def __init__(self, total: int | None) -> None:
        super().__init__()
        self._total = total
        self._subject = ""
        self._step = _Step("")
        self._timer: threading.Timer | None = None
        self._live: Live | None = None

    def begin(self, step: str) -> Callable[[float], None]:
        self._step = _Step(f"{self._subject}: {step}" if self._subject else step)
        if self._timer is None:
            timer = threading.Timer(_QUIET_SECONDS, self._appear)
            timer.daemon = True
            timer.start()
            self._timer = timer
        return self._step.move

    def focus(self, subject: str) -> None:
        self._subject = subject

    def end(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer.join()  # It may be half way through `_appear`.
        if self._live is not None:
            self._live.stop()
        self._timer, self._live, self._subject = None, None, ""

    def _appear(self) -> None:
        from rich.console import Console
        from rich.live import Live

        self._live = Live(
            console=Console(stderr=True, soft_wrap=True, markup=False, highlight=False),
            get_renderable=self._draw,
            refresh_per_second=_REDRAWS_PER_SECOND,
            transient=True,
            redirect_stdout=False,
        )
        self._live.start(refresh=True)

    def _draw(self) -> "Table":
        from rich.progress_bar import ProgressBar
        from rich.table import Table

        step, total = self._step, self._total or 1
        done, seconds = step.done, time.monotonic() - step.began
        if done > 0:
            amount = f"{done:,.0f}/{total:,}" if self._total else f"{done:4.0%}"
            status = f"{amount} {_clock(seconds * (total - done) / done)} left"
        else:
            status = f"{_clock(seconds)} so far"
        line = Table.grid(padding=(0, 1))
        line.add_row(step.name, ProgressBar(total, done, _BAR_WIDTH, pulse=done == 0), status)
        return line


def _clock(seconds: float) -> str:
    """
    >>> _clock(4.6), _clock(3725)
    ('0:05', '62:05')
    """
    return "{}:{:02}".format(*divmod(round(seconds), 60))
