"""A file of lines that one process at a time appends to."""

import errno
import os
import sys
import time
import weakref
from contextlib import suppress
from typing import BinaryIO

from ._options import warn_caller

# Writing alone survives a killed process; syncing, which is slower, a power cut.
_SECONDS_BETWEEN_SYNCS = 1.0

if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _let_go_in_child() -> None:
        """A forked child would hold the lock on after its parent is killed."""
        for journal in _open_journals:
            journal._file.close()

    os.register_at_fork(after_in_child=_let_go_in_child)

_open_journals: "weakref.WeakSet[Journal]" = weakref.WeakSet()


class Journal:
    """Opens and locks the file, which it creates if need be and does not yet change."""

    def __init__(self, path: str) -> None:
        try:
            if os.path.exists(path) and not os.path.isfile(path):
                raise ValueError(f"checkpoint must be a regular file; {path!r} is not.")
            self._file = open(path, "a+b", buffering=0)  # noqa: SIM115
        except OSError as error:
            reason = f"checkpoint cannot be opened: {error.strerror}"
            raise OSError(error.errno, reason, path) from None
        self._last_sync = -_SECONDS_BETWEEN_SYNCS
        _open_journals.add(self)
        try:
            self._take_lock(path)
        except BaseException:
            self.close()
            raise

    def read(self) -> BinaryIO:
        self._file.seek(0)
        return open(self._file.fileno(), "rb", closefd=False)

    def cut(self, size: int) -> None:
        if os.fstat(self._file.fileno()).st_size > size:
            self._file.truncate(size)

    def append(self, text: bytes) -> None:
        while text:
            text = text[self._file.write(text) :]
        if time.monotonic() - self._last_sync >= _SECONDS_BETWEEN_SYNCS:
            self.sync()

    def sync(self) -> None:
        try:
            os.fsync(self._file.fileno())
        except OSError as error:
            # Some mounted file systems cannot sync.
            if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS):
                raise
        self._last_sync = time.monotonic()

    def close(self) -> None:
        with suppress(OSError):
            self._file.close()

    def _take_lock(self, path: str) -> None:
        self._file.seek(0)
        try:
            _lock(self._file.fileno())
        except (BlockingIOError, PermissionError):
            raise BlockingIOError(
                errno.EAGAIN, "checkpoint is in use by another run", path
            ) from None
        except OSError as error:
            warn_caller(
                f"checkpoint {path!r} cannot be locked ({error.strerror}), so a second "
                "writer would go unnoticed."
            )
