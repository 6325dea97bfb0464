"""A script that only assigns numbers, such as `front = [1 2; 3 4];`. It is parsed, and never run."""

import re

import numpy as np

from ...printable import excerpt, plural, quoted
from ...storage.loading import Source
from ...tables.options import OpenOptions
from ...tables.table import Table
from ..named_arrays import Array, Limits
from .reading import table_of

_ASSIGNMENT = re.compile(
    r"([A-Za-z][\w.]*)[ \t]*=[ \t]*(?:\[([^\[\]]*)\]|([-+.\w]+))(')?(?=[ \t]*(?:[;,\n]|\Z))[\s;,]*"
)
_START_OF_MATRIX = r"(?m)^[ \t]*[A-Za-z][\w.]*[ \t]*=[ \t]*\["
_COMMENT, _CONTINUATION = r"[%#].*", r"\.\.\..*\n"


def read(source: Source, options: OpenOptions) -> Table | None:
    """A file that holds anything else is left to the reader of text, as is one that the flags describe."""
    if options.delimiter or options.skip_rows:
        return None
    text = source.whole().decode("utf-8-sig", errors="replace").replace("\r", "")
    text, commented_out = _without_block_comments(text)
    text = re.sub(_CONTINUATION, " ", re.sub(_COMMENT, "", text)).strip()
    assignments = _assignments(text)
    if not assignments:
        # The reader of text would take the numbers in a block comment for rows.
        has_numbers = re.search(r"\d", re.sub(_COMMENT, "", commented_out))
        if has_numbers and re.search(_START_OF_MATRIX, f"{text}\n{commented_out}"):
            problem = "is a script with a block comment, and the rest is not just assignments of numbers"
            raise source.origin.error(f"{problem}; copy the matrix to a file of its own")
        return None
    workspace = {}
    for match in assignments:
        name = match[1]
        if name in workspace:
            raise source.origin.error(f"assigns {quoted(name)} more than once; give each matrix its own name")
        try:
            matrix = _matrix(match[3] or match[2])
        except ValueError as error:
            raise source.origin.error(f"{quoted(name)} {error}") from None
        workspace[name] = matrix.T if match[4] else matrix
    table = table_of(workspace, "literal", Limits(source.origin, options.max_size), options)
    table.why_irreplaceable = "its format, which can only be read"
    return table


def _assignments(code: str) -> list[re.Match[str]]:
    """Return none if the code holds anything else."""
    assignments, at = [], 0
    while at < len(code):
        if (match := _ASSIGNMENT.match(code, at)) is None:
            return []
        assignments.append(match)
        at = match.end()
    return assignments


def _without_block_comments(text: str) -> tuple[str, str]:
    """Return the code, and what lies between the lines `%{` and `%}`. Such blocks can be nested."""
    code: list[str] = []
    comments: list[str] = []
    depth = 0
    for line in text.split("\n"):
        mark = line.strip()
        depth += mark in ("%{", "#{")
        (comments if depth else code).append(line)
        depth -= depth > 0 and mark in ("%}", "#}")
    return "\n".join(code), "\n".join(comments)


def _matrix(body: str) -> Array:
    """
    >>> _matrix("1, 2; 3 -Inf;").tolist()
    [[1.0, 2.0], [3.0, -inf]]
    """
    rows = [cells for line in re.split("[;\n]", body) if (cells := line.replace(",", " ").split())]
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise ValueError(
                f"has {plural(len(row), 'number')} in row {number:,}, and {len(rows[0]):,} in its first row"
            )
    return np.array([list(map(_number, row)) for row in rows], ndmin=2)


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise ValueError(
            f"holds {excerpt(word)}, which is not a plain number; code in a file is never run"
        ) from None
