"""Turn a request to stop into an exception, so that temporary files are removed on the way out."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from types import FrameType

_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def _stop(number: int, _frame: FrameType | None) -> None:
    raise SystemExit(128 + number)  # the status that a shell reports for this signal


@contextmanager
def exit_on_stop_signals() -> Iterator[None]:
    """Raise SystemExit on SIGTERM and SIGHUP, but for one that is ignored, as under `nohup`."""
    taken = [number for number in _STOP_SIGNALS if signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, _stop)
    try:
        with _keeping_stops():
            yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def _keeping_stops() -> Iterator[None]:
    """Python discards an exception that arises in `__del__` or a weakref's callback, even that of Ctrl-C.

    The run would go on and write its output. So the stop is raised again, at the next call of any function.
    """
    report = sys.unraisablehook

    def on_discarded(discarded: "sys.UnraisableHookArgs") -> None:
        stop = discarded.exc_value
        if isinstance(stop, KeyboardInterrupt | SystemExit):
            sys.setprofile(partial(_raise_at_call, stop))
        else:
            report(discarded)

    sys.unraisablehook = on_discarded
    try:
        yield
    finally:
        sys.unraisablehook = report


def _raise_at_call(stop: BaseException, _frame: FrameType, event: str, _argument: object) -> None:
    if event in ("call", "c_call"):
        raise stop  # This also removes the profile function.
