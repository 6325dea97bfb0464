"""A temporary file for content that can be read only once and is too large to hold."""

import tempfile
import threading
import weakref

from ..printable import printable, reason
from .origin import Origin


class SpillFile:
    """Only its owner can read it, and the system removes it however the process ends.

    On POSIX it has no name. On Windows it is deleted when its handle closes.
    """

    def __init__(self, origin: Origin) -> None:
        self._origin, self._lock = origin, threading.Lock()
        self._file = tempfile.TemporaryFile(prefix="knnprune-", buffering=0)  # noqa: SIM115
        self.close = weakref.finalize(self, self._file.close)
        self.size = 0

    def append(self, piece: bytes) -> None:
        rest = memoryview(piece)
        try:
            while rest:  # without a buffer, a write may be partial
                rest = rest[self._file.write(rest) :]
        except OSError as error:
            raise self._origin.error(
                f"cannot write its temporary copy in {printable(tempfile.gettempdir())}: {reason(error)};"
                " set the environment variable TMPDIR to a folder with more room"
            ) from None
        self.size += len(piece)

    def read(self, start: int, stop: int) -> bytes:
        # The buffer is for a read of over 2 GiB, which the system makes in parts.
        with self._lock, open(self._file.fileno(), "rb", closefd=False) as stream:
            stream.seek(start)
            return stream.read(max(0, min(stop, self.size) - start))
