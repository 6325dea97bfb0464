"""The start and the end of the process: every way to stop becomes an exit status, and none a traceback."""

import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from ..errors import KnnpruneError, UsageError
from ..jobs.signals import exit_on_stop_signals

USAGE_ERROR, INTERRUPTED = 2, 130


def main_and_exit() -> NoReturn:
    """The `knnprune` command. Installed scripts call it by this name, so the name must stay."""
    sys.exit(main())


def main() -> int:
    """Run the process's command line."""
    # We multiply only tiny matrices, and OpenBLAS would start a thread per core, in every batch worker too.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing makes many objects and no garbage; Python's default would search them over and over.
    gc.set_threshold(100_000)
    status = run(sys.argv[1:])
    _drop_unwritable_output()
    gc.freeze()  # Nor need they be searched once more at exit.
    return status


def run(arguments: Sequence[str]) -> int:
    """Run a command line and return its exit status."""
    try:
        with exit_on_stop_signals():
            return _run(arguments)
    except KeyboardInterrupt:
        return INTERRUPTED
    except SystemExit as stop:
        # Typer turns a closed pipe into status 1, but a reader that has seen enough is no failure.
        return 0 if isinstance(stop.__context__, BrokenPipeError) else int(stop.code or 0)


def _run(arguments: Sequence[str]) -> int:
    # Imported here so that Ctrl-C during start-up is as quiet as later.
    import typer

    from knnprune.selection.options import OptionError
    from knnprune.selection.workers import interrupt_ends_process

    from ..errors import describe_failure
    from ..printable import printable
    from ..report import messages
    from .app import build_command

    try:
        with interrupt_ends_process():
            status = build_command(arguments).main(arguments, prog_name="knnprune", standalone_mode=False)
    except typer.TyperException as error:
        context = getattr(error, "ctx", None)
        hint = f" See '{context.command_path} --help'." if context else ""
        message = printable(error.format_message())
        messages.error(message + ("" if message.endswith((".", "?")) else ".") + hint)
        return error.exit_code
    except (KnnpruneError, OptionError, OSError, MemoryError) as error:
        messages.error(describe_failure(error))
        return USAGE_ERROR if isinstance(error, UsageError | OptionError) else 1
    return int(status or 0)


def _drop_unwritable_output() -> None:
    """Text that a closed pipe or a full disk refused is still buffered, and Python would complain at exit."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
