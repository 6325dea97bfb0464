"""Temporary files, for mat-io, which reads and writes only by name."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def temporary_path(name: str) -> Iterator[Path]:
    """On Windows a virus scanner may still hold the file at the end. That is no reason to fail the work."""
    with tempfile.TemporaryDirectory(prefix="knnprune-", ignore_cleanup_errors=True) as folder:
        yield Path(folder, name)
