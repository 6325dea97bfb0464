"""Text is UTF-8 while it is in memory, and goes out as it came in."""

import codecs
from typing import NamedTuple

from ...flag_names import Flag
from ...storage.loading import FileSource, Source
from ...storage.origin import Origin
from ...tables.options import OpenOptions
from .blocks import BLOCK_BYTES
from .content import CheckedContent, Content, ContentOnDisk

MOST_BYTES_HELD = 64 * 2**20
"""A larger file stays on disk if it is UTF-8. Reading it more than once takes a fifth longer."""

_MARKS = {  # UTF-32 first: its little-endian mark starts with that of UTF-16
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
    "utf-8": codecs.BOM_UTF8,
}
# Latin-1 takes the five bytes that cp1252 lacks. Both give every byte back, whatever the true code page.
_GUESSES = ("utf-8", "cp1252", "latin-1")
_SAMPLE = 4096
_CONTROLS = bytes([*range(9), *range(14, 27)])


class Encoding(NamedTuple):
    """A codec, and the byte-order mark that the file began with."""

    name: str = "utf-8"
    mark: bytes = b""
    guessed: bool = False

    def restore(self, text: bytes) -> bytes:
        """Return UTF-8 `text` in this encoding, or as it is if a merge brought letters that it lacks."""
        try:
            return self.mark + (text if self.name == "utf-8" else text.decode().encode(self.name))
        except UnicodeEncodeError:
            return text


def decode(source: Source, options: OpenOptions, stop: int | None = None) -> tuple[Content, Encoding]:
    """Return an input, or its bytes before `stop`, as UTF-8 with no mark."""
    known, mark = known_encoding(source, options)
    stop = source.size if stop is None else stop
    content: Content
    if source.size > MOST_BYTES_HELD and known in (None, "utf-8"):
        if isinstance(source, FileSource):
            content = CheckedContent(source, len(mark), stop, options.threads)
        else:
            content = ContentOnDisk(source, len(mark), stop)
        if _is_utf8(content):
            return _unless_binary(content, source.origin), Encoding("utf-8", mark)
    text, encoding = _recoded(source.read(len(mark), stop), known, mark, source.origin)
    return _unless_binary(Content(text), source.origin), encoding


def known_encoding(source: Source, options: OpenOptions) -> tuple[str | None, bytes]:
    """Return the codec, unless it must be guessed, and the mark, which outranks what was asked for."""
    marked = next((name for name, mark in _MARKS.items() if source.head.startswith(mark)), None)
    return (marked, _MARKS[marked]) if marked else (_without_mark(options.encoding, source.head), b"")


def _recoded(data: bytes, known: str | None, mark: bytes, origin: Origin) -> tuple[bytes, Encoding]:
    for name in [known] if known else _GUESSES:
        try:
            text = data if name == "utf-8" and data.isascii() else data.decode(name).encode()
            break
        except UnicodeError as error:
            offset = len(mark) + getattr(error, "start", 0)
    else:
        raise origin.error(f"is not valid {name} at byte {offset:,}; {Flag.ENCODING} names another encoding")
    return text, Encoding(name, mark, guessed=not known and name != "utf-8")


def _is_utf8(content: Content) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, content.size, BLOCK_BYTES):
            decoder.decode(content.read(start, start + BLOCK_BYTES), start + BLOCK_BYTES >= content.size)
    except UnicodeError:
        return False
    return True


def _unless_binary(content: Content, origin: Origin) -> Content:
    sample = bytes(content.read(0, _SAMPLE))
    if b"\0" in sample and len(sample.translate(None, _CONTROLS)) < 0.98 * len(sample):
        raise origin.error("is neither text nor a binary format that knnprune knows; save its rows as CSV")
    return content


def _without_mark(asked: str | None, data: bytes) -> str | None:
    """Return the codec of a file that has no mark, in a form that adds none on writing."""
    name = codecs.lookup(asked).name if asked else None
    if name not in (None, "utf-16", "utf-32"):
        return "utf-8" if name == "utf-8-sig" else name
    # In UTF-16, every other byte of digits and delimiters is zero.
    even, odd = data[0:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if name is None and abs(even - odd) * 4 <= min(len(data), _SAMPLE):
        return None
    order = "be" if data[:1] == b"\0" or even > odd else "le"
    return f"{name or 'utf-16'}-{order}"
