"""Outputs that are written directly, not replaced: stdout, pipes, devices and open descriptors."""

import errno
import os
import re
import stat
import sys
from contextlib import AbstractContextManager, nullcontext
from typing import IO

from .names import STANDARD_STREAM

_MOST_LINKS = 40
_DESCRIPTOR_FOLDERS = ("/dev/fd", "/proc/self/fd", "/proc/thread-self/fd")
# Windows calls a closed pipe an invalid argument, and ksh makes its pipes of sockets.
_READER_LEFT = (errno.EPIPE, errno.EINVAL if sys.platform == "win32" else errno.ECONNRESET)


def is_stream(path: str) -> bool:
    if path == STANDARD_STREAM or _descriptor(path) is not None:
        return True
    try:
        return not stat.S_ISREG(os.stat(path).st_mode)
    except FileNotFoundError:
        return False


def open_directly(path: str) -> AbstractContextManager[IO[bytes]]:
    if path == STANDARD_STREAM:
        if sys.stdout is None:
            raise OSError(errno.EBADF, "it is closed")
        return nullcontext(sys.stdout.buffer)
    descriptor = _descriptor(path)
    return open(path if descriptor is None else os.dup(descriptor), "wb", buffering=0)


def feed(stream: IO[bytes], payload: bytes) -> bool:
    """Write all of `payload`, and return whether the stream is a pipe that its reader has closed."""
    rest = memoryview(payload)
    try:
        while rest:  # without a buffer, a write may be partial
            rest = rest[stream.write(rest) :]
        stream.flush()
    except OSError as error:
        if error.errno not in _READER_LEFT:
            raise
        return True
    return False


def _descriptor(path: str) -> int | None:
    """Return the open descriptor that a name such as /dev/stdout leads to.

    The file behind it must be neither replaced nor opened anew: the shell may be appending to it.
    """
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        if re.fullmatch(r"[0-9]{1,9}", name) and _lists_our_descriptors(folder):
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def _lists_our_descriptors(folder: str) -> bool:
    return os.path.realpath(folder) in map(os.path.realpath, _DESCRIPTOR_FOLDERS)
