"""What kind each line is, told from its first characters with NumPy."""

import re

import numpy as np
from numpy.typing import NDArray

from knnprune.arrays import Indices, Mask

from ...tables.values.cells import SPREADSHEET_ERROR

Bytes = NDArray[np.uint8]

CONTENT = 0
"""A row, a header or a title."""
EMPTY = 1
"""Only blanks and delimiters."""
COMMENT = 2
"""Behind `#` or `%`."""
PROPERTY = 3
"""Behind `//`."""
SKIPPED = 4
"""No part of the table, but written out with the lines around it."""
DROPPED = 5
"""Never written out: it would be untrue of the kept rows, as a total is, or broken, as half a fence is."""

_BLANKS = b" \t\f\x1a"  # DOS tools end a file with Ctrl-Z
# Before anything else a percent sign may begin a name or a label; non_rows.py settles those lines.
_AFTER_COMMENTING_PERCENT = b" \r\n%=-*#"
_VECTOR_STEPS = 40


def classify(text: Bytes, starts: Indices, delimiters: bytes) -> Bytes:
    """Return the kind of each line of `text`."""
    kinds = np.full(len(starts), CONTENT, np.uint8)
    filler = _BLANKS + delimiters + b'"'
    odd = np.flatnonzero(_among(text[starts], filler + b"#%/\r\n"))
    if not len(odd):
        return kinds
    starts = _skip(text, starts[odd], _BLANKS)
    first, second = text.take(starts, mode="clip"), text.take(starts + 1, mode="clip")
    kinds[odd[first == ord("#")]] = COMMENT
    kinds[odd[(first == ord("%")) & _among(second, _AFTER_COMMENTING_PERCENT)]] = COMMENT
    kinds[odd[(first == ord("/")) & (second == ord("/"))]] = PROPERTY
    # A row that starts with #DIV/0! is a bad row, and must not vanish as a comment.
    for at in np.flatnonzero((first == ord("#")) & (second >= ord("A")) & (second <= ord("Z"))):
        if re.match(SPREADSHEET_ERROR, text[starts[at] : starts[at] + 16].tobytes().decode("latin-1")):
            kinds[odd[at]] = CONTENT
    solid = _skip(text, starts, filler)
    kinds[odd[(solid == len(text)) | _among(text.take(solid, mode="clip"), b"\r\n")]] = EMPTY
    return kinds


def _skip(text: Bytes, positions: Indices, characters: bytes) -> Indices:
    """Return each position moved past any of `characters`."""
    positions = positions.copy()
    moving = np.flatnonzero(_among(text.take(positions, mode="clip"), characters) & (positions < len(text)))
    for _ in range(_VECTOR_STEPS):
        if not len(moving):
            return positions
        positions[moving] = ahead = positions[moving] + 1
        moving = moving[_among(text.take(ahead, mode="clip"), characters) & (ahead < len(text))]
    other = re.compile(b"[^%s]" % re.escape(characters))
    for at in moving:
        found = other.search(text.data, positions[at])
        positions[at] = found.start() if found else len(text)
    return positions


def _among(values: Bytes, characters: bytes) -> Mask:
    table = np.zeros(256, bool)
    table[list(characters)] = True
    return table.take(values)
