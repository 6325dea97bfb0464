"""An index of lines, made block by block. A quoted line break does not end a line."""

import re
from functools import partial
from itertools import pairwise

import numpy as np

from knnprune.arrays import Indices, Mask

from ...flag_names import Flag
from ...storage.origin import Origin
from ...tables.options import OpenOptions
from .blocks import BLOCK_BYTES, map_blocks
from .content import Content
from .line_kinds import CONTENT, EMPTY, SKIPPED, Bytes, classify

MAX_LINE_BYTES = 8 * 2**20

_LF, _CR, _QUOTE = b'\n\r"'
_BLOCK_LINES = 1 << 15
_DELIMITERS = b",;|"
_LONGEST_LINE_END = len(b"\r\r\n")


class Lines:
    """Line `i` is the content from `bounds[i]` to `bounds[i + 1]`, its line end included."""

    def __init__(self, content: Content, origin: Origin, options: OpenOptions, name: str = "line") -> None:
        self.content = content
        self.origin = origin
        self._name = name
        self.threads = options.threads
        # Indices stay in memory throughout the pruning, so they are no wider than need be.
        self.index_type = np.int32 if content.size < 2**30 else np.int64
        self.bounds = self._physical_bounds = self._find_bounds()
        count = len(self.bounds) - 1
        self.kinds = np.empty(count, np.uint8)
        self.first_bytes, self.second_bytes = np.empty((2, count), np.uint8)
        self.has_quotes = False
        delimiters = _DELIMITERS + (options.delimiter or "").encode()
        open_quotes = np.zeros(count, bool)
        step = min(_BLOCK_LINES, self.lines_per_block())
        map_blocks(partial(self._survey, delimiters, open_quotes), count, step, self.threads)
        self.kinds[: options.skip_rows] = SKIPPED
        if self.has_quotes:
            self._join_quoted_breaks(np.flatnonzero(open_quotes & (self.kinds <= EMPTY)), delimiters)
        self.longest = int((self.bounds[1:] - self.bounds[:-1]).max(initial=0))

    def check_lengths(self) -> None:
        if self.longest > MAX_LINE_BYTES:
            problem = f"is longer than the limit of {MAX_LINE_BYTES >> 20} MiB"
            advice = f"if the file has a solution per column, use {Flag.TRANSPOSE}"
            raise self.origin.error(f"{problem}; {advice}", self.place(int(np.diff(self.bounds).argmax())))

    def lines_per_block(self) -> int:
        return max(1, BLOCK_BYTES * len(self.kinds) // max(self.content.size, 1))

    def of_kind(self, kind: int) -> Indices:
        return np.flatnonzero(self.kinds == kind).astype(self.index_type)

    def raw(self, line: int) -> memoryview:
        return self.content.read(self.bounds.item(line), self.bounds.item(line + 1))

    def text(self, line: int) -> str:
        """Return a line without its end."""
        return str(self.raw(line), "utf-8").rstrip("\r\n")

    def texts(self, lines: Indices) -> list[str]:
        """Return the same of many ascending lines."""
        data, ends = (
            bytes(self.gather(lines)),
            np.cumsum(self.bounds[lines + 1] - self.bounds[lines]).tolist(),
        )
        self.confirm(lines)
        return [data[start:stop].decode().rstrip("\r\n") for start, stop in pairwise([0, *ends])]

    def number(self, line: int) -> int:
        """Return the number that an editor shows beside a line."""
        return int(np.searchsorted(self._physical_bounds, self.bounds[line])) + 1

    def place(self, line: int) -> str:
        return f"{self._name} {self.number(line)}"

    def gather(self, lines: Indices) -> bytes | memoryview:
        """Return ascending lines byte for byte, with one slice for each unbroken run."""
        if not len(lines):
            return b""
        if lines[-1] - lines[0] == len(lines) - 1:
            return self.content.read(int(self.bounds[lines[0]]), int(self.bounds[lines[-1] + 1]))
        breaks = np.flatnonzero(lines[1:] - lines[:-1] > 1)
        starts = self.bounds[lines[np.append(0, breaks + 1)]]
        return self.content.gather(starts, self.bounds[lines[np.append(breaks, -1)] + 1])

    def confirm(self, lines: Indices) -> None:
        """Fail if the file has changed, other than by growing below these ascending lines."""
        self.content.confirm(int(self.bounds[lines[-1] + 1]) if len(lines) else 0)

    def repeats(self, line: int, prefix: bytes = b"") -> Indices:
        """Return the later lines that read the same as `line`, behind `prefix`."""
        text = prefix + self.text(line).encode()
        later = np.flatnonzero(self.first_bytes[line + 1 :] == text[0]) + (line + 1)
        if not len(later):
            return later
        surplus = self.bounds[later + 1] - self.bounds[later] - len(text)
        later = later[(surplus >= 0) & (surplus <= _LONGEST_LINE_END)]
        if len(text) > 1:
            later = later[self.second_bytes[later] == text[1]]
        return later[[self.text(other).encode() == text for other in later.tolist()]]

    def _bytes(self, start: int, stop: int) -> Bytes:
        return np.frombuffer(self.content.read(int(start), int(stop)), np.uint8)

    def _find_bounds(self) -> Indices:
        size = self.content.size
        ends = map_blocks(self._line_ends, size, BLOCK_BYTES, self.threads)
        unfinished = [] if bytes(self.content.read(max(size - 1, 0), size)) in b"\r\n" else [[size]]
        bounds: Indices = np.concatenate([[0], *ends, *unfinished], dtype=self.index_type)
        return bounds

    def _line_ends(self, block: slice) -> Indices:
        """Return the position after each line end in a block of bytes."""
        ahead = self._bytes(block.start, block.stop + _LONGEST_LINE_END - 1)
        text = ahead[: block.stop - block.start]
        ends = np.flatnonzero(text == _LF) + 1
        if _CR not in text:
            return ends + int(block.start)
        lone = np.flatnonzero(text == _CR) + 1
        lone = lone[ahead.take(lone, mode="clip") != _LF]
        # CR CR LF is one line end: Python's csv module writes it on Windows unless told not to.
        lone = lone[(ahead.take(lone, mode="clip") != _CR) | (ahead.take(lone + 1, mode="clip") != _LF)]
        return (np.union1d(ends, lone) if len(lone) else ends) + int(block.start)

    def _survey(self, delimiters: bytes, open_quotes: Mask, block: slice) -> None:
        """Fill in what is known of each line in a block of lines."""
        bounds = self.bounds[block.start : block.stop + 1]
        text, bounds = self._bytes(bounds[0], bounds[-1]), bounds - bounds[0]
        starts = bounds[:-1]
        self.kinds[block] = classify(text, starts, delimiters)
        self.first_bytes[block], self.second_bytes[block] = text[starts], text.take(starts + 1, mode="clip")
        if _QUOTE in text:
            self.has_quotes = True
            quotes = np.flatnonzero(text == _QUOTE)
            open_quotes[block] = np.diff(np.searchsorted(quotes, bounds)) % 2 == 1

    def _join_quoted_breaks(self, with_open_quote: Indices, delimiters: bytes) -> None:
        """Join the lines of a quoted cell. A quote that opens no cell, as in `5" pipe`, joins nothing."""
        inside_cell = rb"[^%s \t\r\n]" % re.escape(delimiters)
        token = re.compile(rb'(?<!%s)"[^"]*(?:""[^"]*)*"(?!%s)|([\r\n]|\Z)' % (inside_cell, inside_cell))
        keep = np.ones(len(self.bounds), bool)
        window, window_start = memoryview(b""), -MAX_LINE_BYTES
        for line in with_open_quote:
            if not keep[line]:
                continue
            start = int(self.bounds[line])
            if start - window_start >= MAX_LINE_BYTES:  # so that the longest line allowed always fits
                window, window_start = self.content.read(start, start + 2 * MAX_LINE_BYTES), start
            end = next(
                found.start() for found in token.finditer(window, start - window_start) if found.lastindex
            )
            following = int(self.bounds.searchsorted(self.index_type(window_start + end), "right"))
            keep[line + 1 : min(following, len(self.kinds))] = False
            self.kinds[line] = CONTENT
        if not keep.all():
            self.bounds, kept = self.bounds[keep], keep[:-1]
            self.kinds = self.kinds[kept]
            self.first_bytes, self.second_bytes = self.first_bytes[kept], self.second_bytes[kept]
