"""Words for messages, safe to print whatever a file holds."""

import unicodedata

# Controls, format characters (which hold the bidirectional overrides), surrogates and line separators.
_UNSAFE_CATEGORIES = {"Cc", "Cf", "Cs", "Zl", "Zp"}
_LONGEST_QUOTE = 40


def printable(text: str) -> str:
    r"""Return `text` on one line, with whatever a terminal would act on spelled out.

    >>> print(printable("\x1b[2Jcost\n"))
    \x1b[2Jcost\n
    """
    if text.isprintable():
        return text
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in _UNSAFE_CATEGORIES else c for c in text)


def quoted(text: str) -> str:
    """Return a name or a cell as a message cites it: safe, short and in quotes."""
    ellipsis = "..." if len(text) > _LONGEST_QUOTE else ""
    return f"'{printable(text[:_LONGEST_QUOTE])}{ellipsis}'"


def plural(count: int, noun: str) -> str:
    """Count a regular noun.

    >>> plural(1, "row"), plural(2000, "row")
    ('1 row', '2,000 rows')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def reason(error: BaseException) -> str:
    """Return what the system or a library said, as one line."""
    said = getattr(error, "strerror", None) or str(error).strip() or type(error).__name__
    return printable(said.splitlines()[0][:200])
