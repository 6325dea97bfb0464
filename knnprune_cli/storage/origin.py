"""Which input a message is about."""

from typing import NamedTuple

from ..errors import KnnpruneError
from ..printable import printable
from .names import STANDARD_STREAM


class Origin(NamedTuple):
    """Where an input came from."""

    path: str
    compression: str | None = None

    @property
    def label(self) -> str:
        return "stdin" if self.path == STANDARD_STREAM else self.path

    def says(self, message: str, place: str = "") -> str:
        """Return `message` behind the file's name and a place in it."""
        return f"{printable(self.label)}{', ' if place else ''}{place}: {message}"

    def error(self, message: str, place: str = "") -> KnnpruneError:
        return KnnpruneError(self.says(message, place))

    def check_size(self, size: int, limit: int) -> None:
        if size > limit:
            raise self.error(f"holds more than {limit:,} bytes once unpacked; --max-size raises the limit")
