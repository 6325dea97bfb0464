"""Words for the commands and flags that messages suggest, quoted so that they can be pasted into a shell.

On Windows we cannot tell cmd.exe from PowerShell, so a word must mean the same in both.
"""

import os
import re
import shlex
import sys
from collections.abc import Iterable

ON_WINDOWS = sys.platform == "win32"

# PowerShell cuts a word such as -a.b in two, and takes a comma at either end of a word for an operator.
_PLAIN_ON_WINDOWS = re.compile(r"-{1,2}\w[\w-]*|-|(?!-)[\w./\\:+=-]+(,[\w./\\:+=-]+)*", re.ASCII)
# What ends the quotes or expands within them. The two shells have no way in common to escape it.
_UNQUOTABLE_ON_WINDOWS = re.compile(
    r"""["`\u201c-\u201e]  # PowerShell also takes typographic quotes for quotes.
    | [%$] (?! \Z | [ )\],/'<>] | [=!]= )  # They are harmless where no variable's name can follow.
    | ! (?!=)""",
    re.VERBOSE,
)


def shell_word(word: str, encoding: str = "utf-8") -> str:
    """Quote an argument, for a terminal with this encoding."""
    return _windows_word(word, encoding) if ON_WINDOWS else _posix_word(word, encoding)


def shell_line(words: Iterable[str], encoding: str = "utf-8") -> str:
    return " ".join(shell_word(word, encoding) for word in words)


def can_quote(word: str) -> bool:
    """Tell whether `shell_word` keeps every character of a printable word."""
    return not (ON_WINDOWS and _UNQUOTABLE_ON_WINDOWS.search(word))


def all_files_in(folder: str) -> str:
    """Return the pattern for a folder's files. On Windows we expand it, and elsewhere the shell does."""
    return shell_word(os.path.join(folder, "*")) if ON_WINDOWS else os.path.join(shell_word(folder), "*")


def _can_show(text: str, encoding: str) -> bool:
    return text.isprintable() and text.encode(encoding, "replace").decode(encoding) == text


def _windows_word(word: str, encoding: str) -> str:
    r"""What cannot be quoted becomes `?`, which stands for any character in the name of a file or a column.

    >>> print(*(_windows_word(word, "utf-8") for word in ("g1<=0", r"runs\a.csv", "loss (%)", "%TEMP%.csv")))
    "g1<=0" runs\a.csv "loss (%)" "?TEMP?.csv"
    """
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    word = "".join(
        each if _can_show(each, encoding) else "?" for each in _UNQUOTABLE_ON_WINDOWS.sub("?", word)
    )
    last_backslashes = len(word) - len(word.rstrip("\\"))  # They would escape the closing quote.
    return '"' + word + "\\" * last_backslashes + '"'


def _posix_word(word: str, encoding: str) -> str:
    r"""What a terminal cannot show is spelled in bytes, as bash and zsh read them.

    >>> print(*(_posix_word(word, "utf-8") for word in ("g1<=0", "cost", "=total", "it's", "a\nb")))
    'g1<=0' cost '=total' 'it'"'"'s' $'a\x0ab'
    """
    if _can_show(word, encoding):
        is_command_to_zsh = word.startswith("=") and "'" not in word
        return f"'{word}'" if is_command_to_zsh else shlex.quote(word)
    try:
        data = os.fsencode(word)
    except UnicodeError:
        data = word.encode(errors="surrogatepass")
    is_plain = [chr(byte).isprintable() and chr(byte) not in "'\\!" and byte < 0x80 for byte in data]
    spelled = (chr(byte) if plain else f"\\x{byte:02x}" for byte, plain in zip(data, is_plain, strict=True))
    return f"$'{''.join(spelled)}'"
