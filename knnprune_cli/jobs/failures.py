"""One line for any exception."""

from ..errors import KnnpruneError
from ..printable import printable


def describe_failure(error: Exception) -> str:
    if isinstance(error, KnnpruneError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        return printable(f"{error.filename}: {error.strerror}" if error.filename else error.strerror)
    return printable(f"{type(error).__name__}: {error}")
