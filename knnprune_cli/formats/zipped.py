"""The ZIP container, which several formats are packed in."""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import BadZipFile, ZipFile

from ..printable import reason
from ..storage.loading import Source

_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError)


@contextmanager
def opened_zip(source: Source) -> Iterator[ZipFile]:
    """Open the container. Damage that shows while its members are read is reported too."""
    try:
        with ZipFile(io.BytesIO(source.whole())) as container:
            yield container
    except _DAMAGE as error:
        raise source.origin.error(f"damaged ZIP data: {reason(error)}") from None


def unpacked_size(container: ZipFile) -> int:
    """Return what the members claim. Reading one stops there, and fails its checksum if it holds more."""
    return sum(member.file_size for member in container.infolist())
