"""Parts each line of JSON Lines into its scalars and its template, which is all the rest.

    {"id": 7, "F": [0.5, NaN], "ok": true, "by": "gde3"}    the line
    {"id": N, "F": [N, N], "ok": B, "by": S}                its template, where N, B and S are control codes

Only scalars that are surely valid are taken out. So lines with one template are all valid JSON or all broken,
and have the same keys and nesting: it is enough to give one of them to the parser. Keys, `null` and strings
with escapes stay in the template.
"""

import numpy as np

from libc.string cimport memcmp, memcpy

ctypedef const unsigned char* Text


cpdef enum:
    NUMBER = 0
    STRING = 1
    BOOLEAN = 2


cdef enum:
    OTHER = 3  # Also stands for a stray control code that would pass for one of the above.


cdef inline bint is_digit(Text at, Text end) noexcept nogil:
    return at < end and c"0" <= at[0] <= c"9"


cdef inline Text skip_digits(Text at, Text end) noexcept nogil:
    while is_digit(at, end):
        at += 1
    return at


cdef inline Text skip_word(Text at, Text end, const char* word, Py_ssize_t length) noexcept nogil:
    return at + length if end - at >= length and memcmp(at, word, length) == 0 else at


cdef inline Text skip_number(Text start, Text end) noexcept nogil:
    """Return the end of the longest JSON number that begins at `start`, or `start` if there is none."""
    cdef Text at = start + (start[0] == c"-")
    cdef Text digits
    if not is_digit(at, end):
        digits = skip_word(at, end, b"Infinity", 8)
        return digits if digits > at else skip_word(start, end, b"NaN", 3)
    at = at + 1 if at[0] == c"0" else skip_digits(at, end)
    if is_digit(at + 1, end) and at[0] == c".":
        at = skip_digits(at + 1, end)
    if at + 1 < end and (at[0] == c"e" or at[0] == c"E"):
        digits = at + 1 + (at[1] == c"+" or at[1] == c"-")
        if is_digit(digits, end):
            at = skip_digits(digits, end)
    return at


cdef inline Text skip_string(Text start, Text end, int* kind) noexcept nogil:
    """Return the end of the string that begins at `start`. Its kind is STRING if it is a plain value."""
    cdef Text at = start + 1
    cdef bint is_plain = True
    while at < end and at[0] != c'"':
        if at[0] == c"\\" or at[0] < c" ":
            is_plain = False
            at += at[0] == c"\\"
        at += 1
    if at >= end:
        return end
    cdef Text following = at + 1
    while following < end and (following[0] == c" " or following[0] == c"\t" or following[0] == c"\r"):
        following += 1
    if is_plain and not (following < end and following[0] == c":"):
        kind[0] = STRING
    return at + 1


cdef inline Text next_token(Text at, Text end, int* kind) noexcept nogil:
    """Return the end of the token at `at`, and set its kind. What is no scalar or string is one byte long."""
    cdef Text stop = at
    cdef unsigned char first = at[0]
    kind[0] = OTHER
    if first == c'"':
        return skip_string(at, end, kind)
    if c"0" <= first <= c"9" or first == c"-" or first == c"N" or first == c"I":
        stop, kind[0] = skip_number(at, end), NUMBER
    elif first == c"t":
        stop, kind[0] = skip_word(at, end, b"true", 4), BOOLEAN
    elif first == c"f":
        stop, kind[0] = skip_word(at, end, b"false", 5), BOOLEAN
    if stop > at:
        return stop
    kind[0] = OTHER
    return at + 1


cdef Py_ssize_t write_template(Text at, Text end, unsigned char* out) noexcept nogil:
    """Write the template of a line, which is never longer than the line, and return its length."""
    cdef Py_ssize_t length = 0
    cdef Text stop
    cdef int kind
    while at < end:
        stop = next_token(at, end, &kind)
        if kind != OTHER or at[0] < OTHER:
            out[length] = kind
            length += 1
            at = stop
        while at < stop:
            out[length] = at[0]
            length += 1
            at += 1
    return length


def find_templates(const unsigned char[::1] text, const Py_ssize_t[::1] stops):
    """Return the lines whose template is not that of the line before, and the template of each.

    text   (bytes,)  in: whole lines
    stops  (lines,)  in: where each line ends, before its line feed. The next begins behind that.
    """
    buffer, changes = np.empty(text.shape[0] + 1, np.uint8), np.empty(stops.shape[0], np.intp)
    cdef unsigned char[::1] out = buffer
    cdef Py_ssize_t[::1] changed = changes
    cdef Py_ssize_t line, length, start = 0, count = 0, used = 0, previous = -1
    with nogil:
        for line in range(stops.shape[0]):
            length = write_template(&text[0] + start, &text[0] + stops[line], &out[used])
            start = stops[line] + 1
            if length != previous or memcmp(&out[used], &out[used - length - 1], length) != 0:
                out[used + length] = c"\n"
                used += length + 1
                previous, changed[count] = length, line
                count += 1
    return changes[:count].copy(), buffer[:used].tobytes().split(b"\n")[:count]


def find_scalars(
    const unsigned char[::1] text,
    const Py_ssize_t[::1] starts,
    const Py_ssize_t[::1] stops,
    const Py_ssize_t[:, ::1] wanted,
):
    """Return where the wanted scalars start and stop, as (2, columns, lines). A string is without its quotes.

    text           (bytes,)          in
    starts, stops  (lines,)          in: where each line lies
    wanted         (lines, columns)  in: which scalar of a line each column takes, from 0. Negative for none.
    """
    result = np.zeros((2, wanted.shape[1], wanted.shape[0]), np.intp)
    # Where each scalar of one line starts and stops.
    cdef Py_ssize_t[:, ::1] found = np.empty((np.max(wanted, initial=0) + 1, 2), np.intp)
    cdef Py_ssize_t[:, :, ::1] spans = result
    cdef Py_ssize_t line, column, count, scalar
    cdef Text at, stop, end
    cdef int kind
    with nogil:
        for line in range(starts.shape[0]):
            at, end, count = &text[0] + starts[line], &text[0] + stops[line], 0
            while at < end and count < found.shape[0]:
                stop = next_token(at, end, &kind)
                if kind != OTHER:
                    found[count, 0] = at - &text[0] + (kind == STRING)
                    found[count, 1] = stop - &text[0] - (kind == STRING)
                    count += 1
                at = stop
            for column in range(wanted.shape[1]):
                scalar = wanted[line, column]
                if 0 <= scalar < count:
                    spans[0, column, line], spans[1, column, line] = found[scalar, 0], found[scalar, 1]
    return result


def join_lines(const unsigned char[::1] text, const Py_ssize_t[::1] starts, const Py_ssize_t[::1] stops):
    """Return those stretches of the text, each with a line feed behind it.

    text           (bytes,)      in
    starts, stops  (stretches,)  in
    """
    result = np.empty(np.sum(stops) - np.sum(starts) + starts.shape[0], np.uint8)
    cdef unsigned char[::1] out = result
    cdef Py_ssize_t at, length, used = 0
    with nogil:
        for at in range(starts.shape[0]):
            length = stops[at] - starts[at]
            memcpy(&out[used], &text[0] + starts[at], length)
            out[used + length] = c"\n"
            used += length + 1
    return result
