"""The ZIP container, which several formats are packed in."""

import io
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import BadZipFile, ZipFile, ZipInfo

from ..printable import reason
from ..storage.loading import Source

_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError)
_LOCKED = "is a ZIP file that is locked with a password; save a copy without one"
_CHUNK = 1 << 20


@contextmanager
def opened_zip(source: Source) -> Iterator[ZipFile]:
    """Open the container. Damage that shows while its members are read is reported too."""
    try:
        with ZipFile(io.BytesIO(source.whole())) as container:
            yield container
    except _DAMAGE as error:
        is_locked = isinstance(error, RuntimeError) and "password required" in str(error)
        raise source.origin.error(_LOCKED if is_locked else f"damaged ZIP data: {reason(error)}") from None


def unpacked_size(container: ZipFile) -> int:
    """Return what the members claim. Reading one stops there, and fails its checksum if it holds more."""
    return sum(member.file_size for member in container.infolist())


def read_member(container: ZipFile, member: ZipInfo) -> bytes:
    """Unpack in steps, so that Ctrl-C is felt, and nothing is unpacked beyond the size that is claimed."""
    content = io.BytesIO()
    with container.open(member) as stream:
        shutil.copyfileobj(stream, content, _CHUNK)
    return content.getvalue()
