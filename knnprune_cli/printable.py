"""Words for messages, safe to print whatever a file holds."""

import unicodedata
from collections.abc import Iterable
from itertools import groupby

# Controls, format characters (which hold the bidirectional overrides), surrogates and line separators.
_UNSAFE_CATEGORIES = {"Cc", "Cf", "Cs", "Zl", "Zp"}
_LONGEST_EXCERPT = 40
_LONGEST_NAME = 2000  # A longer one is data that was taken for a header, and would flood the terminal.


def printable(text: str) -> str:
    r"""Return `text` on one line, with whatever a terminal would act on spelled out.

    >>> print(printable("\x1b[2Jcost\n"))
    \x1b[2Jcost\n
    """
    if text.isprintable():
        return text
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in _UNSAFE_CATEGORIES else c for c in text)


def quoted(name: str, longest: int = _LONGEST_NAME) -> str:
    """Return a name as a message cites it: safe, in quotes, and whole, so that it can be pasted."""
    return f"'{printable(name[:longest])}{'...' if len(name) > longest else ''}'"


def excerpt(cell: str) -> str:
    """Return the start of a cell or a line, as a message cites it."""
    return quoted(cell, _LONGEST_EXCERPT)


def plural(count: int, noun: str) -> str:
    """Count a regular noun.

    >>> plural(1, "row"), plural(2000, "row")
    ('1 row', '2,000 rows')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def spans(ascending: Iterable[int]) -> list[str]:
    """Join consecutive numbers into ranges.

    >>> spans([1, 3, 4, 5])
    ['1', '3-5']
    """
    runs = [[at for _, at in run] for _, run in groupby(enumerate(ascending), lambda each: each[1] - each[0])]
    return [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]


def reason(error: BaseException) -> str:
    """Return what the system or a library said, as one line."""
    said = getattr(error, "strerror", None) or str(error).strip() or type(error).__name__
    return printable(said.splitlines()[0][:200])
