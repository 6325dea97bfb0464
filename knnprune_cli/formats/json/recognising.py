"""Telling broken JSON from a table of text that merely begins like JSON."""

import json
import re

from ...errors import KnnpruneError
from ...storage.origin import Origin
from .syntax import STRING

_SAMPLED_CHARACTERS = 1 << 20
_TOKEN = re.compile(rf"{STRING}|[\[\]{{}}()]|\r\n?|\n|\d[\d.]*")
_START = re.compile(
    r"""\s*(?: \[ \s* (?: [-\d\[\]{"'(] | /[/*] | (?:true|false|null|NaN|Infinity)\b | $ )
             | \{ \s* (?: ["'}] | /[/*] | \w+\s*: | $ ) )""",
    re.VERBOSE,
)
# NumPy prints numbers with only blanks between them, and whole ones as `7.`.
_NUMPY_ROW = re.compile(r"\s*\[+[-+\w., \t]*?(?:[\d.][ \t]+[-+\dni]|\d\.(?!\d))")
_REMARKS = re.compile(r"(?:\s*(?:#|//|/\*|```).*\n)*")


def without_remarks(text: str) -> str:
    """Take off the comments, or the Markdown fence, that a text begins with."""
    return _REMARKS.sub("", text, count=1)


def begins_like_json(text: str) -> bool:
    """Near misses, such as Python's own spelling, count: a JSON error tells best what is wrong with them.

    >>> [begins_like_json(text) for text in ("[[1, 2", "{'cost': 1}", "[mm],[kg]", "[1.5 9. ]")]
    [True, True, False, False]
    """
    return _START.match(text) is not None and _NUMPY_ROW.match(text) is None


def has_rows_outside_brackets(text: str) -> bool:
    r"""Tell whether at least half of the lines hold two numbers that are in no brackets.

    >>> [has_rows_outside_brackets(text) for text in ("[1] 0.5 7", '{"seed": 1}\na,b\n1,2\n', "[[1,\n2, 3")]
    [True, True, False]
    """
    depth = numbers = rows = others = 0
    for token in _TOKEN.findall(text[:_SAMPLED_CHARACTERS].rstrip() + "\n"):
        depth = max(0, depth + (token in "[{(") - (token in ")}]"))
        if depth:
            continue
        numbers += token.strip('"')[:1].isdigit()
        if token[0] in "\r\n":
            rows, others, numbers = rows + (numbers > 1), others + (numbers < 2), 0
    return rows > 0 and rows >= others - 2  # a title and a header


def syntax_error(error: ValueError, origin: Origin) -> KnnpruneError:
    if not isinstance(error, json.JSONDecodeError):
        return origin.error(str(error))
    problem = error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")
    if not error.doc[error.pos :].strip():
        error = json.JSONDecodeError("", error.doc, len(error.doc.rstrip()))
        problem = "it breaks off here"
    elif error.doc.startswith(("#", "/", "`"), error.pos):
        problem = "it cannot hold a comment or a Markdown fence"
    return origin.error(f"broken JSON: {problem}", f"line {error.lineno}, character {error.colno}")
