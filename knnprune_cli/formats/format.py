"""What a format is: a line of facts in the list, and a module that reads and writes it."""

from importlib import import_module
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol, cast

if TYPE_CHECKING:
    from ..storage.loading import Source
    from ..tables.kept import Kept
    from ..tables.options import OpenOptions
    from ..tables.table import Table


class FormatModule(Protocol):
    def read(self, source: "Source", options: "OpenOptions") -> "Table | None":
        """Open an input whose signature fits. `None` passes it on to the next format."""

    def write(self, kept: "Kept", format_name: str) -> bytes:
        """Return the file that holds the rows. A format that is never written needs no writer."""


class Format(NamedTuple):
    name: str
    module_name: str
    """Formats that differ only in spelling, as CSV and TSV do, share a module."""
    extensions: tuple[str, ...]
    signature: bytes = b""
    """A pattern that the first bytes of an input must match before the module is loaded."""
    text: Literal["lines", "document"] | None = None
    """If it is text, whether that has a row on each line, and so can also hold the numbers of `--indices`."""
    written_as: str | None = None
    """The format that its rows are written in where none is asked for, if that is not this one."""
    on_request: bool = True
    """Whether `--to` or an extension can ask for it. If not, at most its own inputs are written in it."""
    in_folders: Literal["always", "if_readable", "never"] = "always"
    """Whether `batch` takes a file with its extension from a folder.

    `if_readable` is for formats that as often hold something else, such as settings. Such a file is passed
    over if it cannot be pruned, and is replaced only if it was asked for.
    """
    reads_folders: bool = False

    @property
    def is_text(self) -> bool:
        return self.text is not None

    def module(self) -> FormatModule:
        return cast(FormatModule, import_module(f"{__package__}.{self.module_name}"))
