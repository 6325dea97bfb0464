"""The conditions of `--where`: COLS OP VALUE. They are parsed, and never evaluated as code."""

import operator
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from ..errors import UsageError
from ..flag_names import Flag
from ..printable import quoted
from ..shell import shell_word

OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}
_OPERATOR = f"({'|'.join(OPERATORS)})"
_IN_QUOTES = r"""(["'])((?:(?!\1).)*)\1"""


class Condition(NamedTuple):
    columns: str
    operator: str
    value: str
    is_text: bool = False
    """Whether the value stood in quotes, and so is text whatever it looks like."""


def parse_condition(text: str) -> Condition:
    """
    >>> parse_condition("g* <= 0")
    Condition(columns='g*', operator='<=', value='0', is_text=False)
    """
    parts = [part.strip() for part in re.split(_OPERATOR, text, maxsplit=1)]
    if len(parts) != 3 or not all(parts) or parts[0].endswith("=") or parts[2][0] in "=<>":
        raise UsageError(
            f"{Flag.WHERE} takes COLS OP VALUE in quotes, as in {shell_word('cost<1e9')},"
            f" with OP one of {' '.join(OPERATORS)}; not {quoted(text)}"
        )
    columns, sign, value = parts
    if in_quotes := re.fullmatch(_IN_QUOTES, value):
        return Condition(columns, sign, in_quotes[2], is_text=True)
    if re.search(_OPERATOR, value):
        remedy = f"give each its own {Flag.WHERE}, and write ? for a sign within a column's name"
        raise UsageError(f"{Flag.WHERE}: {quoted(text)} holds several conditions; {remedy}")
    return Condition(columns, sign, value)
