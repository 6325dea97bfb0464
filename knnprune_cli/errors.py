"""The failures that a user can act on. Each message is one line, printed as it stands."""

from .flag_names import flag_name
from .printable import printable


class KnnpruneError(Exception):
    """Bad data or failed I/O."""


class UsageError(KnnpruneError):
    """Options that are malformed or contradict each other."""


def describe_failure(error: Exception) -> str:
    from knnprune.selection.options import OptionError

    if isinstance(error, OptionError):
        return printable(f"{flag_name(error.option)} {error.reason}")
    if isinstance(error, KnnpruneError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        return printable(f"{error.filename}: {error.strerror}" if error.filename else error.strerror)
    return printable(f"{type(error).__name__}: {error}")
