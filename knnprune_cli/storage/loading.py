"""An input's bytes. A large file stays on disk, and a large pipe or packed file goes to a temporary one."""

import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import IO, TYPE_CHECKING, NamedTuple

from ..errors import KnnpruneError
from ..printable import reason
from .compression import compression_of, decompress
from .names import STANDARD_STREAM
from .origin import Origin

if TYPE_CHECKING:
    from .spilling import SpillFile

HEAD_BYTES = 4096
_MOST_UNSPILLED_BYTES = 16 << 20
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


class SpilledSource(Source):
    """Content in a temporary file of our own, which nobody else can change."""

    def __init__(self, origin: Origin, file: "SpillFile", stamp: Stamp | None) -> None:
        super().__init__(origin, file.read(0, HEAD_BYTES), stamp)
        self.size, self._file = file.size, file

    def read(self, start: int, stop: int) -> bytes:
        with _reported(self.origin):
            return self._file.read(start, stop)


class FolderSource(Source):
    is_folder = True


def open_source(path: str | Path, max_size: int, reading_flags: tuple[str, ...] = ()) -> Source:
    """Return an input's content, unpacked."""
    origin = Origin(str(path), reading_flags=reading_flags)
    with _reported(origin):
        if origin.path == STANDARD_STREAM:
            if sys.stdin is None:
                raise origin.error("is closed")
            return _read_once(_pieces(sys.stdin.buffer, origin, max_size), origin, max_size)
        if os.path.isdir(origin.path):
            return FolderSource(origin, b"")
        with open(origin.path, "rb") as stream:
            status = os.fstat(stream.fileno())
            if not stat.S_ISREG(status.st_mode):
                return _read_once(_pieces(stream, origin, max_size), origin, max_size)
            # Files under /proc claim to be empty, and a small file costs less to hold than to open again.
            if status.st_size <= _SMALL_FILE_BYTES:
                source = Source(origin, stream.read(), Stamp.of(status))
            else:
                source = FileSource(origin, stream.read(HEAD_BYTES), Stamp.of(status))
    if compression_of(source.head) is None:
        return source
    pieces = (source.read(at, min(at + _CHUNK, source.size)) for at in range(0, source.size, _CHUNK))
    return _read_once(pieces, origin, max_size, source.stamp)


@contextmanager
def _reported(origin: Origin) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise origin.error(f"cannot read: {reason(error)}") from None


def _pieces(stream: IO[bytes], origin: Origin, max_size: int) -> Iterator[bytes]:
    """Take in content of unknown length in steps, so that the limit and Ctrl-C are both felt."""
    with _reported(origin):
        yield from _limited(iter(lambda: stream.read(_CHUNK), b""), origin, max_size)


def _limited(pieces: Iterable[bytes], origin: Origin, max_size: int) -> Iterator[bytes]:
    size = 0
    for piece in pieces:
        size += len(piece)
        origin.check_size(size, max_size)
        yield piece


def _unpacked(pieces: Iterable[bytes], origin: Origin, compression: str) -> Iterator[bytes]:
    try:
        yield from decompress(pieces, compression)
    except (KnnpruneError, MemoryError):
        raise
    except Exception as error:  # each codec has exceptions of its own
        raise origin.error(f"damaged {compression} data: {reason(error)}") from None


def _read_once(pieces: Iterator[bytes], origin: Origin, max_size: int, stamp: Stamp | None = None) -> Source:
    """Unpack the content as it comes. Hold it if it is small, and else spill it."""
    first = next(pieces, b"")
    pieces = chain([first], pieces)
    if compression := compression_of(first):
        origin = origin._replace(compression=compression)
        pieces = _limited(_unpacked(pieces, origin, compression), origin, max_size)
    held = io.BytesIO()
    for piece in pieces:
        held.write(piece)
        if held.tell() > _MOST_UNSPILLED_BYTES:
            break
    else:
        return Source(origin, held.getvalue(), stamp)
    from .spilling import SpillFile

    try:
        file = SpillFile(origin)
    except OSError:  # No folder can be written to, as in a read-only container.
        held.writelines(pieces)
        return Source(origin, held.getvalue(), stamp)
    try:
        file.append(held.getvalue())
        held.close()
        for piece in pieces:
            file.append(piece)
    except BaseException:
        file.close()  # at once, as a batch goes on with other files
        raise
    return SpilledSource(origin, file, stamp)
