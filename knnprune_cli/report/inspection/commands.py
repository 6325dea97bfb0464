"""A suggested `prune` command as arguments, and as a line for the shell."""

import os

from ...jobs.inspect.commands import Suggestion
from ...shell import shell_word
from ...tables.conditions import Condition

_LONG_LIST, _SHORT_LIST = 100, 10


def flags_of(suggestion: Suggestion) -> list[str]:
    """Return the arguments to add to `knnprune prune FILE -n N`."""
    reading = suggestion.reading
    values = [
        ("-c", reading.objectives),
        ("--maximize", reading.maximize),
        ("--minimize", reading.minimize),
        ("--log", reading.log),
        *(("--where", _spelled(condition)) for condition in reading.where),
        ("--group-by", reading.group_by),
        ("--invalid", None if reading.invalid == "error" else reading.invalid),
        ("--infeasible", None if reading.infeasible == "warn" else reading.infeasible),
        ("--dominated", "drop" if suggestion.drops_dominated else None),
    ]
    words = [word for flag, value in values if value is not None for word in (flag, value)]
    return [*reading.opening_flags(), *["--per-set"] * suggestion.reading.per_set, *words]


def command_line(path: str, suggestion: Suggestion, encoding: str) -> str:
    """Return the whole command, with an `-n` that suits its number of rows."""
    count = suggestion.counted.nondominated
    is_grouped = suggestion.reading.per_set or suggestion.reading.group_by is not None
    n = _LONG_LIST if count > 2 * _LONG_LIST and not is_grouped else _SHORT_LIST
    path = os.path.join(os.curdir, path) if path.startswith("-") and path != "-" else path
    words = ["knnprune", "prune", path, "-n", str(n), *flags_of(suggestion)]
    return " ".join(_shell_word(word, encoding) for word in words)


def _spelled(condition: Condition) -> str:
    quote = "" if not condition.is_text else "'" if '"' in condition.value else '"'
    return f"{condition.columns}{condition.operator}{quote}{condition.value}{quote}"


def _shell_word(word: str, encoding: str) -> str:
    r"""Quote an argument. What a terminal cannot show is spelled in bytes, as bash and zsh read them.

    >>> print(_shell_word("it's", "utf-8"), _shell_word("a\nb", "utf-8"))
    'it'"'"'s' $'a\x0ab'
    """
    if word.isprintable() and word.encode(encoding, "replace").decode(encoding) == word:
        return shell_word(word)
    try:
        data = os.fsencode(word)
    except UnicodeError:
        data = word.encode(errors="surrogatepass")
    is_plain = [chr(byte).isprintable() and chr(byte) not in "'\\!" and byte < 0x80 for byte in data]
    spelled = (chr(byte) if plain else f"\\x{byte:02x}" for byte, plain in zip(data, is_plain, strict=True))
    return f"$'{''.join(spelled)}'"
