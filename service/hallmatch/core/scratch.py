"""Temporary folders that do not pile up, however their processes end.

A killed process cannot tidy up, and its temporary folder may outlive it, as a Kubernetes emptyDir
does. So each folder is locked while its process or any fork of it lives, and whoever makes a new
one first removes those that are not locked.
"""

import atexit
import os
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

_PREFIX = "hallmatch-scratch-"


def scratch_folder(purpose: str) -> Path:
    """A new private folder, which is removed when this process exits or else after its death."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError):  # It is in use, or another user's, or gone.
            lock = _lock(folder)
            shutil.rmtree(folder, ignore_errors=True)
            os.close(lock)
    while True:
        folder = Path(tempfile.mkdtemp(prefix=f"{_PREFIX}{purpose}-"))
        try:
            _lock(folder)
        except (BlockingIOError, FileNotFoundError):
            continue  # Another process found it before it was locked, and is removing it.
        except OSError:
            pass  # There are no locks here, so nobody else will remove it either.
        atexit.register(_remove, folder, os.getpid())
        return folder


def _lock(folder: Path) -> int:
    """Lock a folder without waiting, until the descriptor that is returned is closed."""
    if sys.platform == "win32":
        raise OSError("Folders cannot be locked.")
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        folder.stat()  # The lock's last holder may have removed it.
    except OSError:
        os.close(descriptor)
        raise
    return descriptor


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:  # Forked workers inherit this handler.
        shutil.rmtree(folder, ignore_errors=True)
