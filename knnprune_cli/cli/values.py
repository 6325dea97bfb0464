"""From a flag's text to its value."""

import math
import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TypeVar

from knnprune.selection.options import Quota

from ..errors import UsageError
from ..flag_names import Flag
from ..printable import printable

Choice = TypeVar("Choice", bound=str)

_MOST_DIGITS = 18


def _refuse(flag: str, expected: str, text: str) -> UsageError:
    return UsageError(f"{flag} takes {expected}, not '{printable(text)}'")


def one_of(flag: str, text: str, choices: Sequence[Choice]) -> Choice:
    for choice in choices:
        if choice == text.lower():
            return choice
    raise _refuse(flag, f"{', '.join(choices[:-1])} or {choices[-1]}", text)


def whole_number(flag: str, text: str, least: int, most: int | None = None) -> int:
    if _is_digits(text) and least <= int(text) <= (most or int(text)):
        return int(text)
    raise _refuse(flag, f"a whole number from {least}" + (f" to {most:,}" if most else " up"), text)


def _is_digits(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) <= _MOST_DIGITS


def quota(text: str) -> Quota:
    """Read `-n`."""
    if _is_digits(text) and int(text) > 0:
        return Quota(int(text))
    if share := Quota.of_percentage(text):
        return share
    raise _refuse(Flag.N, "a count from 1 up, or a percentage above 0% and up to 100%", text)


def columns(texts: Sequence[str] | None) -> str | None:
    """Let `-c cost -c mass` mean `-c cost,mass`."""
    return ",".join(texts) if texts else None


def numbers(flag: str, text: str | None, above: float = -math.inf) -> tuple[float, ...] | None:
    if text is None:
        return None
    with suppress(ValueError):
        given = tuple(float(part) for part in text.split(","))
        if all(above < number < math.inf for number in given):
            return given
    expected = "finite numbers" if above == -math.inf else f"numbers above {above:g}"
    raise _refuse(flag, f"{expected} with commas between them", text)


def companion(text: str) -> tuple[str, str]:
    """Split IN=OUT. Folders such as `seed=1` are common, so of several splits take one whose IN exists."""
    splits = [(text[:at], text[at + 1 :]) for at in range(1, len(text) - 1) if text[at] == "="]
    if not splits:
        raise _refuse(Flag.COMPANION, "IN=OUT", text)
    return next((split for split in splits if os.path.isfile(split[0])), splits[0])


def check_stdin(sources: Sequence[str]) -> None:
    """Refuse to read stdin twice, or to sit waiting on a keyboard."""
    if sources.count("-") > 1:
        raise UsageError("stdin ('-') can be read only once")
    if "-" in sources and (sys.stdin is None or sys.stdin.isatty()):
        raise UsageError("no input: name a file, or pipe rows to stdin")


def refuse_together(flag: str, others: Mapping[str, object]) -> None:
    """Refuse the first of the other flags that was given."""
    for other, value in others.items():
        if value:
            raise UsageError(f"{flag} and {other} cannot be used together")
