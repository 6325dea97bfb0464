"""Several staged files take the places of their targets: all of them or, after a failure, none."""

import errno
import os
import sys
import time
from collections.abc import Sequence
from contextlib import suppress

from ..errors import KnnpruneError
from ..printable import printable, reason

# A virus scanner or a program that syncs the folder lets go of a file within moments.
_PAUSES = (0.01, 0.03, 0.1, 0.3, 0.6)
# Windows says that access is denied. Linux says the same, or "busy", of a file on a Windows drive or share.
_IN_USE = (errno.EACCES, errno.EBUSY, errno.ETXTBSY)


class StagedFile:
    """The names of an output on its way: the content waits in `temporary` until that is renamed `final`."""

    def __init__(self, path: str) -> None:
        self.label, self.final = printable(path), os.path.realpath(path)
        stem = os.path.join(os.path.dirname(self.final), f".knnprune-{os.urandom(8).hex()}")
        self.temporary, self._earlier = f"{stem}.tmp", f"{stem}.old"
        self._is_new = False

    def keep_earlier(self) -> None:
        """Give the file that will be replaced a second name, from which `undo` brings it back."""
        self._is_new = not os.path.exists(self.final)
        if not self._is_new and not _link(self.final, self._earlier):
            _rename(self.final, self._earlier, self.final)

    def put_in_place(self) -> None:
        _rename(self.temporary, self.final, self.final)

    def undo(self) -> str | None:
        """Bring back what was there before, or else return what the user must know.

        A signal can come between any two steps, so the folder tells how far they got.
        """
        try:
            if self._is_new and not os.path.exists(self.temporary):
                os.unlink(self.final)
            elif os.path.exists(self._earlier):
                if not (os.path.exists(self.final) and os.path.samefile(self._earlier, self.final)):
                    _rename(self._earlier, self.final, self.final)
                self.drop_earlier()
        except OSError:
            if self._is_new:
                return f"the new {self.label} could not be removed"
            return f"{self.label} could not be restored, and its old content is in {printable(self._earlier)}"
        return None

    def drop_earlier(self) -> None:
        with suppress(OSError):
            os.unlink(self._earlier)


def rename_all(files: Sequence[StagedFile]) -> None:
    """The last rename decides: until it is done, the others can be undone."""
    try:
        for file in files:
            if file is not files[-1]:
                file.keep_earlier()
            file.put_in_place()
    except OSError as error:
        outcome = _undo(files) or "no file was changed"
        raise KnnpruneError(f"{file.label}: cannot write: {reason(error)}; {outcome}") from None
    except BaseException:  # Ctrl-C or another signal
        if not os.path.exists(files[-1].temporary):
            _drop_earlier(files)
        elif outcome := _undo(files):
            raise KnnpruneError(f"interrupted; {outcome}") from None
        raise
    _drop_earlier(files)


def _undo(files: Sequence[StagedFile]) -> str:
    return "; ".join(filter(None, [file.undo() for file in reversed(files)]))


def _drop_earlier(files: Sequence[StagedFile]) -> None:
    for file in files[:-1]:
        file.drop_earlier()


def _link(path: str, second_name: str) -> bool:
    """Try a hard link, with which the first name is never missing. FAT and many shares have none.

    None is made where it might stay for good: on Windows, which cannot remove a link to an open file,
    or to another user's file, which a folder such as /tmp protects.
    """
    if sys.platform != "win32":
        with suppress(OSError):
            if os.geteuid() in (0, os.stat(path).st_uid):
                os.link(path, second_name)
                return True
    return False


def _rename(source: str, target: str, output: str) -> None:
    """Wait briefly for a program that has the `output` open, unless it writes: that would be lost."""
    before = _size_and_time(output)
    for pause in (*_PAUSES, None):
        try:
            os.replace(source, target)
            return
        except OSError as error:
            if error.errno not in _IN_USE:
                raise
            time.sleep(pause or 0)
            if pause is None or _size_and_time(output) != before:
                cause = "it is probably open in another program, such as Excel"
                raise OSError(error.errno, f"{cause} ({reason(error).rstrip('.')})") from None


def _size_and_time(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
