"""gzip, bzip2, xz and zstd. Every byte of an input is unpacked, or it is an error."""

import io
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from itertools import chain
from types import ModuleType
from typing import NamedTuple, Protocol

_CHUNK = 1 << 20
_PACKED_CHUNK = 1 << 16  # small, as what follows a stream's end is copied, and streams may be many


class _Decompressor(Protocol):
    """Unpacks one stream, as `bz2.BZ2Decompressor` does."""

    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, max_length: int) -> bytes: ...


def compression_of(data: bytes) -> str | None:
    """Return the compression that an input's first bytes announce."""
    return next((name for name, codec in _CODECS.items() if re.match(codec.magic, data[:16])), None)


def decompress(pieces: Iterable[bytes], compression: str) -> Iterator[bytes]:
    """Yield the content in pieces of bounded size. Damage raises an exception of the codec's own.

    Stream follows stream, as `cat a.xz b.xz` and parallel compressors leave them. `bz2.open` and `lzma.open`
    will not do: they take a later stream that they cannot read for the file's end.
    """
    codec = _CODECS[compression]
    chunks = (
        piece[start : start + _PACKED_CHUNK]
        for piece in pieces
        for start in range(0, len(piece), _PACKED_CHUNK)
    )
    packed = next(chunks, b"")
    while packed:
        stream = codec.start_reader()
        while not stream.eof:
            if stream.needs_input and not (packed := packed or next(chunks, b"")):
                raise EOFError("it ends in the middle of a stream")
            yield stream.decompress(packed, _CHUNK)
            packed = b""
        packed = _skip_padding(chain([stream.unused_data], chunks), codec.padding)


def compress(payload: bytes, compression: str | None) -> bytes:
    """Return `payload` as a file of that compression holds it."""
    if compression is None:
        return payload
    packed = io.BytesIO()
    with _CODECS[compression].open_writer(packed) as stream:
        # In steps, so that Ctrl-C is felt; and at least one, without which zstd would start no stream.
        for start in range(0, len(payload) + 1, _CHUNK):
            stream.write(payload[start : start + _CHUNK])
    return packed.getvalue()


def _skip_padding(chunks: Iterator[bytes], unit: int | None) -> bytes:
    """Return the first bytes of the next stream, or none at the end."""
    zeros, rest = 0, b""
    for chunk in chunks:
        rest = chunk.lstrip(b"\0") if unit else chunk
        zeros += len(chunk) - len(rest)
        if rest:
            break
    if unit and zeros % unit:
        raise ValueError("the padding behind a stream has a wrong length")
    return rest


class _GzipReader:
    """Gives zlib's decompressor the interface of the other three."""

    def __init__(self) -> None:
        self._stream = zlib.decompressobj(wbits=16 + zlib.MAX_WBITS)  # with gzip's header and checksum
        self.eof, self.needs_input, self.unused_data = False, True, b""

    def decompress(self, data: bytes, max_length: int) -> bytes:
        piece = self._stream.decompress(self._stream.unconsumed_tail + data, max_length)
        self.eof, self.unused_data = self._stream.eof, self._stream.unused_data
        self.needs_input = len(piece) < max_length
        return piece


def _gzip_writer(file: io.BytesIO) -> io.BufferedIOBase:
    import gzip

    # Without a time stamp, equal rows give equal files.
    return gzip.GzipFile(fileobj=file, mode="wb", compresslevel=6, mtime=0)


def _bzip2_reader() -> _Decompressor:
    import bz2

    return bz2.BZ2Decompressor()


def _bzip2_writer(file: io.BytesIO) -> io.BufferedIOBase:
    import bz2

    return bz2.BZ2File(file, "wb")


def _xz_reader() -> _Decompressor:
    import lzma

    return lzma.LZMADecompressor(lzma.FORMAT_XZ)


def _xz_writer(file: io.BytesIO) -> io.BufferedIOBase:
    import lzma

    return lzma.LZMAFile(file, "wb")


def _zstd() -> ModuleType:
    return import_module("compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd")


def _zstd_reader() -> _Decompressor:
    zstd = _zstd()
    window = zstd.DecompressionParameter.window_log_max
    widest = {window: window.bounds()[1]}  # for `zstd --long=31`; only the part in use takes memory
    reader: _Decompressor = zstd.ZstdDecompressor(options=widest)
    return reader


def _zstd_writer(file: io.BytesIO) -> io.BufferedIOBase:
    zstd = _zstd()
    # As in the other three, a checksum lets a reader notice damage.
    writer: io.BufferedIOBase = zstd.ZstdFile(
        file, "wb", options={zstd.CompressionParameter.checksum_flag: 1}
    )
    return writer


class _Codec(NamedTuple):
    magic: bytes
    start_reader: Callable[[], _Decompressor]
    open_writer: Callable[[io.BytesIO], io.BufferedIOBase]
    padding: int | None = None
    """Zero bytes may follow a stream, in groups of this many."""


_CODECS = {
    "gzip": _Codec(rb"\x1f\x8b", _GzipReader, _gzip_writer, padding=1),
    "bzip2": _Codec(rb"BZh[1-9](1AY&SY|\x17rE8P)", _bzip2_reader, _bzip2_writer),
    "xz": _Codec(rb"\xfd7zXZ\x00", _xz_reader, _xz_writer, padding=4),
    # pzstd starts with a skippable frame.
    "zstd": _Codec(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", _zstd_reader, _zstd_writer),
}
