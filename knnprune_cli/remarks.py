"""What a run has to say besides its result. docs/troubleshooting.md lists the codes, which are promised."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

Kind = Literal["note", "warning", "advice"]


class Remark(NamedTuple):
    kind: Kind
    code: str
    """The same for all remarks with one cause and one remedy."""
    text: str

    @classmethod
    def note(cls, code: str, text: str) -> "Remark":
        """Say what was done, where nothing seems wrong. `--quiet` hides it."""
        return cls("note", code, text)

    @classmethod
    def warning(cls, code: str, text: str) -> "Remark":
        """Say that something may not have been read or written as the user expects."""
        return cls("warning", code, text)

    @classmethod
    def advice(cls, code: str, text: str) -> "Remark":
        """Warn of what the values show, and name the flag that helps. Say "use" only if that flag is certain.

        A batch counts its files by the words of the code, as in "dominated rows in 12 files".
        """
        return cls("advice", code, text)


Tell = Callable[[Remark], object]
"""Takes the remarks of a step that is busy returning something else."""


def ignore(remark: Remark) -> None:
    pass


def texts_of(remarks: Iterable[Remark], kind: Kind) -> list[str]:
    return [remark.text for remark in remarks if remark.kind == kind]
