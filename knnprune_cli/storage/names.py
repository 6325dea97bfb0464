"""What a file's name says about its bytes."""

from pathlib import Path

STANDARD_STREAM = "-"

_COMPRESSIONS = {".gz": "gzip", ".bz2": "bzip2", ".xz": "xz", ".zst": "zstd", ".zstd": "zstd"}


def compression_named(path: Path) -> str | None:
    """Return the compression that the last extension asks for."""
    return _COMPRESSIONS.get(path.suffix.lower())


def uncompressed_name(path: Path) -> Path:
    """Return the name without the extension of any compression."""
    return Path(path.stem) if compression_named(path) else path


def extension(path: Path) -> str:
    """Return the extension under that of any compression, in lower case."""
    return uncompressed_name(path).suffix.lower()
