import signal
import sys
import weakref

import pytest

from knnprune_cli.jobs.signals import exit_on_stop_signals


class Garbage:
    pass


def in_a_finalizer(action):
    """Python discards whatever a weakref's callback raises."""
    garbage = Garbage()
    reference = weakref.ref(garbage, lambda _: action())
    del garbage
    return reference


@pytest.fixture
def default_handlers():
    """pytest may have inherited ignored signals, as a background job does."""
    defaults = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: signal.SIG_DFL}
    before = {number: signal.signal(number, handler) for number, handler in defaults.items()}
    yield
    for number, handler in before.items():
        signal.signal(number, handler)


@pytest.mark.usefixtures("default_handlers")
@pytest.mark.parametrize(
    ("number", "stop"), [(signal.SIGINT, KeyboardInterrupt), (signal.SIGTERM, SystemExit)]
)
def test_a_stop_that_arrives_in_a_finalizer_still_ends_the_run(number, stop, capsys):
    written = []

    def run():
        with exit_on_stop_signals():
            in_a_finalizer(lambda: signal.raise_signal(number))
            written.append("output")

    with pytest.raises(stop):
        run()
    assert written == []
    assert capsys.readouterr().err == ""
    assert sys.getprofile() is None


def test_any_other_error_in_a_finalizer_is_reported_as_before(monkeypatch):
    reported = []
    monkeypatch.setattr(sys, "unraisablehook", reported.append)
    with exit_on_stop_signals():
        in_a_finalizer(lambda: 1 / 0)
    assert [each.exc_type for each in reported] == [ZeroDivisionError]
    assert sys.unraisablehook == reported.append
