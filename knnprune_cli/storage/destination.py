"""The one writer. A failure leaves every file as it was, and a closed pipe costs no file."""

import contextlib
import errno
import os
import stat
import sys
import unicodedata
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from pathlib import Path
from typing import IO

from ..errors import KnnpruneError, UsageError
from ..flag_names import Flag
from ..printable import printable, reason
from .datasets import VersionedTables
from .names import STANDARD_STREAM
from .permissions import copy_permissions
from .renaming import StagedFile, rename_all
from .streams import feed, is_stream, open_directly

Target = str | Path | None
"""A path; `None` and `-` are standard output."""


def write_outputs(
    outputs: Iterable[tuple[Target, bytes]], last_check: Callable[[], None] | None = None
) -> bool:
    """Stage each regular file beside its target, then feed pipes and devices, then rename the files.

    All files are written, or none is. Only what a pipe or a device was fed cannot be taken back.
    `last_check` runs just before the first rename, and by raising leaves every file as it was.
    Return whether a pipe was closed by its reader, as by `head`. That is no failure, and costs no output.
    """
    pipe_closed = False
    staged: list[StagedFile] = []
    streams: list[tuple[str, bytes]] = []
    try:
        for target, payload in outputs:
            path = _path(target)
            with _reported(path):
                if is_stream(path):
                    streams.append((path, payload))
                    continue
                staged.append(file := StagedFile(path))
                _stage(file.temporary, file.final, payload)
        for path, payload in streams:
            with _reported(path), open_directly(path) as stream:
                pipe_closed |= feed(stream, payload)
        if last_check:
            last_check()
        if staged:
            rename_all(staged)
    except BaseException:
        for file in staged:
            with contextlib.suppress(OSError):
                os.unlink(file.temporary)
        raise
    return pipe_closed


@contextlib.contextmanager
def open_log(target: Target) -> Iterator[Callable[[bytes], None]]:
    """Yield a function that writes at once, for an output that must tell how far a failed run came."""
    path = _path(target)
    with _reported(path):
        opened = open_directly(path)
    with opened as stream:

        def write(payload: bytes) -> None:
            with _reported(path):
                feed(stream, payload)

        yield write


def check_outputs(outputs: Iterable[Target], inputs: Collection[str | Path]) -> None:
    """Refuse, before any work, an output that is (in) an input, is another output, or has nowhere to go."""
    read = {_regular_file(str(source), sys.stdin) for source in inputs}
    folders = [str(source) for source in inputs if source != STANDARD_STREAM and os.path.isdir(source)]
    written: set[Hashable] = set()
    for path in map(_path, outputs):
        identity = _regular_file(path, sys.stdout)
        if identity is not None and identity in read:
            raise UsageError(f"{_label(path)} is also an input; to replace it, use {Flag.IN_PLACE}")
        if identity is not None and identity in written:
            raise UsageError(f"{_label(path)} is the target of two outputs")
        written.add(identity)
        if path != STANDARD_STREAM:
            VersionedTables().refuse_replacing(path)
        if folder := next((folder for folder in folders if _lies_in(path, folder)), None):
            raise UsageError(f"{_label(path)} is inside the input {printable(folder)}; write it elsewhere")
        with _reported(path):
            if path != STANDARD_STREAM and (os.path.isdir(path) or path.endswith(("/", os.sep))):
                raise OSError(errno.EISDIR, "it is a folder")
            if not is_stream(path) and not os.path.isdir(os.path.dirname(os.path.realpath(path))):
                raise OSError(errno.ENOENT, "its folder does not exist")


def file_identity(path: str | Path) -> Hashable:
    """Return a value that is equal for all names of one file, whether or not it exists yet."""
    try:
        status = os.stat(path)
    except OSError:
        name = os.path.normcase(os.path.realpath(path))
        # `normcase` knows only of Windows. macOS also ignores the case, and how accents are encoded.
        return unicodedata.normalize("NFD", name).lower() if sys.platform == "darwin" else name
    return status.st_dev, status.st_ino


def _lies_in(path: str, folder: str) -> bool:
    """A file there would replace one of the folder's parts, or be read as one next time."""
    return path != STANDARD_STREAM and Path(os.path.realpath(folder)) in Path(os.path.realpath(path)).parents


def _path(target: Target) -> str:
    return STANDARD_STREAM if target is None else str(target)


def _label(path: str) -> str:
    return "stdout" if path == STANDARD_STREAM else printable(path)


@contextlib.contextmanager
def _reported(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise KnnpruneError(f"{_label(path)}: cannot write: {reason(error)}") from None


def _regular_file(path: str, standard: IO[str]) -> Hashable:
    """Return the identity of the file behind a name or a redirection; `None` for pipes and devices."""
    try:
        status = os.fstat(standard.fileno()) if path == STANDARD_STREAM else os.stat(path)
    except (OSError, ValueError, AttributeError):  # not there yet, or a stream that is closed or not a file
        return None if path == STANDARD_STREAM else file_identity(path)
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _stage(temporary: str, final: str, payload: bytes) -> None:
    replaces = os.path.exists(final)
    if replaces and not os.access(final, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only")
    mode = 0o600 if replaces else 0o666
    with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
        stream.write(payload)
        if replaces:  # only then has a power cut anything to destroy
            stream.flush()
            os.fsync(stream.fileno())
    if replaces:
        copy_permissions(final, temporary)
