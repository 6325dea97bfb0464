"""Words for the commands and flags that messages suggest, quoted so that they can be pasted into a shell."""

import shlex
from collections.abc import Iterable


def shell_word(word: str) -> str:
    """
    >>> print(shell_word("g1<=0"), shell_word("cost"), shell_word("=total"))
    'g1<=0' cost '=total'
    """
    is_command_to_zsh = word.startswith("=") and "'" not in word
    return f"'{word}'" if is_command_to_zsh else shlex.quote(word)


def shell_line(words: Iterable[str]) -> str:
    return " ".join(map(shell_word, words))
