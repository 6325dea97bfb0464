"""The UTF-8 bytes of a text input: held in memory or, for a large file, read whenever they are needed."""

import zlib

import numpy as np

from knnprune.arrays import Indices

from ...storage.loading import FileSource, Source
from .blocks import BLOCK_BYTES, map_blocks

_PAGE_BYTES = 1 << 16
_LINE_ENDS = (b"\r", b"\n")


class Content:
    def __init__(self, data: bytes) -> None:
        self.size = len(data)
        self._view = memoryview(data)

    def read(self, start: int, stop: int) -> memoryview:
        return self._view[start:stop]

    def gather(self, starts: Indices, stops: Indices) -> bytes:
        """Return ascending stretches, joined."""
        return _joined(self._view, starts, stops)

    def confirm(self, stop: int) -> None:
        """Fail unless the content is what it was at first, and the lines before `stop` are complete."""


class ContentOnDisk(Content):
    """A stretch of a source that cannot change."""

    def __init__(self, source: Source, start: int, stop: int) -> None:
        self._source, self._offset, self.size = source, start, stop - start

    def read(self, start: int, stop: int) -> memoryview:
        return self._unchecked(start, min(stop, self.size))

    def gather(self, starts: Indices, stops: Indices) -> bytes:
        edges = np.flatnonzero(np.diff(starts // BLOCK_BYTES)) + 1
        return b"".join(
            _joined(self.read(int(firsts[0]), int(lasts[-1])), firsts - firsts[0], lasts - firsts[0])
            for firsts, lasts in zip(np.split(starts, edges), np.split(stops, edges), strict=True)
        )

    def _unchecked(self, start: int, stop: int) -> memoryview:
        return memoryview(self._source.read(self._offset + start, self._offset + stop))


class CheckedContent(ContentOnDisk):
    """A stretch of a file. Checksums tell one that has only grown, as a log does, from one that changed."""

    _source: FileSource

    def __init__(self, source: FileSource, start: int, stop: int, threads: bool) -> None:
        super().__init__(source, start, stop)
        self._threads = threads
        self._checksums = self._all_checksums()

    def read(self, start: int, stop: int) -> memoryview:
        stop = min(stop, self.size)
        data = self._unchecked(start, stop)
        if not self._source.has_changed():
            return data
        first, last = start // _PAGE_BYTES, -(-stop // _PAGE_BYTES)
        pages = self._unchecked(first * _PAGE_BYTES, min(last * _PAGE_BYTES, self.size))
        if _page_checksums(pages) != self._checksums[first:last]:
            raise self._source.change_error()
        return pages[start - first * _PAGE_BYTES : stop - first * _PAGE_BYTES]

    def confirm(self, stop: int) -> None:
        if not self._source.has_changed():
            return
        if self._all_checksums() != self._checksums or (stop == self.size and self._last_line_has_grown()):
            raise self._source.change_error()

    def _last_line_has_grown(self) -> bool:
        last, following = (bytes(self._unchecked(at, at + 1)) for at in (self.size - 1, self.size))
        return last not in _LINE_ENDS and following not in (b"", *_LINE_ENDS)

    def _all_checksums(self) -> list[int]:
        def of_block(block: slice) -> list[int]:
            return _page_checksums(self._unchecked(block.start, block.stop))

        blocks = map_blocks(of_block, self.size, 32 * _PAGE_BYTES, self._threads)
        return [checksum for block in blocks for checksum in block]


def _page_checksums(data: memoryview) -> list[int]:
    return [zlib.crc32(data[start : start + _PAGE_BYTES]) for start in range(0, len(data), _PAGE_BYTES)]


def _joined(data: memoryview, starts: Indices, stops: Indices) -> bytes:
    return b"".join(map(data.__getitem__, map(slice, starts.tolist(), stops.tolist())))
