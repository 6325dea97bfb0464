"""Which input a message is about."""

from typing import NamedTuple

from ..errors import KnnpruneError
from ..flag_names import Command, Flag
from ..printable import printable
from ..shell import shell_line
from .names import STANDARD_STREAM


class Origin(NamedTuple):
    """Where an input came from."""

    path: str
    compression: str | None = None
    reading_flags: tuple[str, ...] = ()
    """The arguments with which the user had it opened, such as `--table Pareto`."""

    @property
    def label(self) -> str:
        return "stdin" if self.path == STANDARD_STREAM else self.path

    @property
    def inspect_command(self) -> str:
        """The command that shows what this input holds, ready to be pasted. A pipe has no name to give.

        >>> print(Origin("-front.xlsx", None, ("--table", "run1")).inspect_command)
        knnprune inspect ./-front.xlsx --table run1
        """
        is_pipe = self.path == STANDARD_STREAM or self.path.startswith("/dev/")
        path = "FILE" if is_pipe else f"./{self.path}" if self.path.startswith("-") else self.path
        return printable(shell_line([*Command.INSPECT.split(), path, *self.reading_flags]))

    def says(self, message: str, place: str = "") -> str:
        """Return `message` behind the file's name and a place in it."""
        return f"{printable(self.label)}{', ' if place else ''}{place}: {message}"

    def error(self, message: str, place: str = "") -> KnnpruneError:
        return KnnpruneError(self.says(message, place))

    def check_size(self, size: int, limit: int) -> None:
        if size > limit:
            raise self.error(
                f"holds more than {limit:,} bytes once unpacked; {Flag.MAX_SIZE} raises the limit"
            )
