"""A suggested `prune` command as arguments, and as a line for the shell."""

import os

from ...flag_names import Command, Flag, Short
from ...jobs.inspect.commands import Suggestion
from ...shell import can_quote, shell_line
from ...tables.conditions import Condition

_LONG_LIST, _SHORT_LIST = 100, 10


def flags_of(suggestion: Suggestion) -> list[str]:
    """Return the arguments to add to `knnprune prune FILE -n N`."""
    reading = suggestion.reading
    values = [
        (Short.OBJECTIVES, reading.objectives),
        (Flag.MAXIMIZE, reading.maximize),
        (Flag.MINIMIZE, reading.minimize),
        (Flag.LOG, reading.log),
        *((Flag.WHERE, _spelled(condition)) for condition in reading.where),
        (Flag.GROUP_BY, reading.group_by),
        (Flag.INVALID, None if reading.invalid == "error" else reading.invalid),
        (Flag.INFEASIBLE, None if reading.infeasible == "warn" else reading.infeasible),
        (Flag.DOMINATED, "drop" if suggestion.drops_dominated else None),
    ]
    words = [word for flag, value in values if value is not None for word in (flag, value)]
    return [*reading.opening_flags(), *[Flag.PER_SET] * suggestion.reading.per_set, *words]


def command_line(path: str, suggestion: Suggestion, encoding: str) -> str:
    """Return the whole command, with an `-n` that suits its number of rows."""
    count = suggestion.counted.nondominated
    is_grouped = suggestion.reading.per_set or suggestion.reading.group_by is not None
    n = _LONG_LIST if count > 2 * _LONG_LIST and not is_grouped else _SHORT_LIST
    path = os.path.join(os.curdir, path) if path.startswith("-") and path != "-" else path
    words = [*Command.PRUNE.split(), path, Flag.N, str(n), *flags_of(suggestion)]
    return shell_line(words, encoding)


def _spelled(condition: Condition) -> str:
    needs_single = '"' in condition.value or not (can_quote('"') or "'" in condition.value)
    quote = "" if not condition.is_text else "'" if needs_single else '"'
    return f"{condition.columns}{condition.operator}{quote}{condition.value}{quote}"
