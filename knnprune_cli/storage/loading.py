"""An input's bytes. A plain file stays on disk until they are asked for; pipes and packed files are held."""

import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

from ..errors import KnnpruneError
from ..printable import reason
from .compression import compression_of, decompress
from .names import STANDARD_STREAM
from .origin import Origin

HEAD_BYTES = 4096
_CHUNK = _SMALL_FILE_BYTES = 1 << 20


class Stamp(NamedTuple):
    """What tells, without reading a file, that it was written to or replaced."""

    inode: int
    size: int
    modified: int
    changed: int
    """Unlike the time of modification, no tool can set this back."""

    @classmethod
    def of(cls, status: os.stat_result) -> "Stamp":
        # On Windows, `stat` gives the time of creation here, and `fstat` may give the time of change.
        changed = 0 if sys.platform == "win32" else status.st_ctime_ns
        return cls(status.st_ino, status.st_size, status.st_mtime_ns, changed)

    def has_changed(self, origin: Origin) -> bool:
        with _reported(origin):
            return Stamp.of(os.stat(origin.path)) != self


class Source:
    """Content that is held in memory."""

    is_folder = False

    def __init__(self, origin: Origin, content: bytes, stamp: Stamp | None = None) -> None:
        self.origin = origin
        self.stamp = stamp
        """Only a regular file has one."""
        self.size = len(content)
        self.head = content[:HEAD_BYTES]
        self._content = content

    def read(self, start: int, stop: int) -> bytes:
        return self._content[start:stop]

    def whole(self) -> bytes:
        return self.read(0, self.size)


class FileSource(Source):
    """A regular file, up to the size that it had at first.

    It is opened for each read, since a merge of thousands of files would run out of descriptors.
    """

    stamp: Stamp

    def __init__(self, origin: Origin, head: bytes, stamp: Stamp) -> None:
        super().__init__(origin, head, stamp)
        self.size = stamp.size

    def read(self, start: int, stop: int) -> bytes:
        with _reported(self.origin), open(self.origin.path, "rb") as stream:
            stream.seek(start)
            content = stream.read(stop - start)
        if len(content) < min(stop, self.size) - start:
            raise self.change_error()
        return content

    def has_changed(self) -> bool:
        """Tell whether the file was written to or replaced since it was first opened."""
        return self.stamp.has_changed(self.origin)

    def change_error(self) -> KnnpruneError:
        return self.origin.error("changed while it was being read; run again once it is complete")


class FolderSource(Source):
    is_folder = True


def open_source(path: str | Path, max_size: int, reading_flags: tuple[str, ...] = ()) -> Source:
    """Return an input's content, unpacked."""
    origin = Origin(str(path), reading_flags=reading_flags)
    with _reported(origin):
        source = _open(origin, max_size)
    compression = compression_of(source.head)
    if compression is None:
        return source
    origin = origin._replace(compression=compression)
    try:
        return Source(
            origin, _gather(decompress(source.whole(), compression), origin, max_size), source.stamp
        )
    except (KnnpruneError, MemoryError):
        raise
    except Exception as error:  # each codec has exceptions of its own
        raise origin.error(f"damaged {compression} data: {reason(error)}") from None


def _open(origin: Origin, max_size: int) -> Source:
    if origin.path == STANDARD_STREAM:
        if sys.stdin is None:
            raise origin.error("is closed")
        return Source(origin, _gather(_pieces(sys.stdin.buffer), origin, max_size))
    if os.path.isdir(origin.path):
        return FolderSource(origin, b"")
    with open(origin.path, "rb") as stream:
        status = os.fstat(stream.fileno())
        if not stat.S_ISREG(status.st_mode):
            return Source(origin, _gather(_pieces(stream), origin, max_size))
        # Files under /proc claim to be empty, and a small file costs less to hold than to open again.
        if status.st_size <= _SMALL_FILE_BYTES:
            return Source(origin, stream.read(), Stamp.of(status))
        return FileSource(origin, stream.read(HEAD_BYTES), Stamp.of(status))


@contextmanager
def _reported(origin: Origin) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise origin.error(f"cannot read: {reason(error)}") from None


def _pieces(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: stream.read(_CHUNK), b"")


def _gather(pieces: Iterable[bytes], origin: Origin, max_size: int) -> bytes:
    """Take in content of unknown length in steps, so that the limit and Ctrl-C are both felt."""
    data = io.BytesIO()
    for piece in pieces:
        data.write(piece)
        origin.check_size(data.tell(), max_size)
    return data.getvalue()
