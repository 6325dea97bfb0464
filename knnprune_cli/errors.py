"""The failures that a user can act on. Each message is one line, printed as it stands."""

from .printable import printable


class KnnpruneError(Exception):
    """Bad data or failed I/O."""

    exit_status = 1


class UsageError(KnnpruneError):
    """Options that are malformed or contradict each other."""

    exit_status = 2


def describe_failure(error: Exception) -> str:
    if isinstance(error, KnnpruneError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        return printable(f"{error.filename}: {error.strerror}" if error.filename else error.strerror)
    return printable(f"{type(error).__name__}: {error}")
