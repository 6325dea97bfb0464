"""gzip, bzip2, xz and zstd. Every byte of an input is unpacked, or it is an error."""

import io
import re
import sys
from collections.abc import Callable, Iterator
from importlib import import_module
from types import ModuleType
from typing import NamedTuple, Protocol

_CHUNK = 1 << 20
_PACKED_CHUNK = 1 << 14  # small, as what follows a stream's end is copied, and streams may be many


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


def decompress(data: bytes, compression: str) -> Iterator[bytes]:
    """Yield the content in pieces of bounded size. Damage raises an exception of the codec's own."""
    return _CODECS[compression].unpack(data)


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


def _unpack_streams(data: bytes, start: Callable[[], _Decompressor], padding: bytes = b"") -> Iterator[bytes]:
    """Unpack stream after stream, as `cat a.xz b.xz` and parallel compressors leave them.

    `bz2.open` and `lzma.open` will not do: they take a later stream that they cannot read for the file's end.
    `padding` is a pattern for what the format allows behind a stream.
    """
    gap = re.compile(padding)
    position = 0
    while position < len(data):
        stream = start()
        while not stream.eof:
            packed = data[position : position + _PACKED_CHUNK] if stream.needs_input else b""
            if stream.needs_input and not packed:
                raise EOFError("it ends in the middle of a stream")
            position += len(packed)
            yield stream.decompress(packed, _CHUNK)
        position -= len(stream.unused_data)
        if padded := gap.match(data, position):
            position = padded.end()


def _unpack_gzip(data: bytes) -> Iterator[bytes]:
    import gzip

    with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:  # It refuses all but zeros behind a stream.
        while piece := stream.read(_CHUNK):
            yield piece


def _gzip_writer(file: io.BytesIO) -> io.BufferedIOBase:
    import gzip

    # Without a time stamp, equal rows give equal files.
    return gzip.GzipFile(fileobj=file, mode="wb", compresslevel=6, mtime=0)


def _unpack_bzip2(data: bytes) -> Iterator[bytes]:
    import bz2

    return _unpack_streams(data, bz2.BZ2Decompressor)


def _bzip2_writer(file: io.BytesIO) -> io.BufferedIOBase:
    import bz2

    return bz2.BZ2File(file, "wb")


def _unpack_xz(data: bytes) -> Iterator[bytes]:
    import lzma

    return _unpack_streams(data, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ), padding=rb"(?:\0{4})*+")


def _xz_writer(file: io.BytesIO) -> io.BufferedIOBase:
    import lzma

    return lzma.LZMAFile(file, "wb")


def _zstd() -> ModuleType:
    return import_module("compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd")


def _unpack_zstd(data: bytes) -> Iterator[bytes]:
    zstd = _zstd()
    window = zstd.DecompressionParameter.window_log_max
    widest = {window: window.bounds()[1]}  # for `zstd --long=31`; only the part in use takes memory
    return _unpack_streams(data, lambda: zstd.ZstdDecompressor(options=widest))


def _zstd_writer(file: io.BytesIO) -> io.BufferedIOBase:
    zstd = _zstd()
    # As in the other three, a checksum lets a reader notice damage.
    writer: io.BufferedIOBase = zstd.ZstdFile(
        file, "wb", options={zstd.CompressionParameter.checksum_flag: 1}
    )
    return writer


class _Codec(NamedTuple):
    magic: bytes
    unpack: Callable[[bytes], Iterator[bytes]]
    open_writer: Callable[[io.BytesIO], io.BufferedIOBase]


_CODECS = {
    "gzip": _Codec(rb"\x1f\x8b", _unpack_gzip, _gzip_writer),
    "bzip2": _Codec(rb"BZh[1-9](1AY&SY|\x17rE8P)", _unpack_bzip2, _bzip2_writer),
    "xz": _Codec(rb"\xfd7zXZ\x00", _unpack_xz, _xz_writer),
    # pzstd starts with a skippable frame.
    "zstd": _Codec(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", _unpack_zstd, _zstd_writer),
}
