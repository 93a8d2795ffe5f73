"""Where Kayar may write on this machine, and locks on the files there."""

import contextlib
import hashlib
import os
import stat
import sys
import tempfile
from pathlib import Path
from typing import BinaryIO

import platformdirs

from callbacks.storage.store import StoreError


def home() -> Path:
    return Path(os.environ.get("KAYAR_HOME") or platformdirs.user_data_dir("kayar", appauthor=False))


def writable_folder(name: str) -> Path:
    """A folder in Kayar's home, or else in a private temporary one on which all workers agree."""
    for base in (home, _temporary_home):
        with contextlib.suppress(OSError):
            folder = base() / name
            if not folder.is_dir():
                folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                folder.mkdir(mode=0o700, exist_ok=True)
            if os.access(folder, os.W_OK | os.X_OK):
                return folder
    raise unwritable()


def unwritable() -> StoreError:
    return StoreError(
        "The server cannot write to its storage folder. Whoever runs it should free some disk space, "
        "or set KAYAR_HOME to a folder that can be written."
    )


def try_lock(file: BinaryIO) -> bool:
    """Lock a file against every other opening of it, until it is closed or its process dies."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def _temporary_home() -> Path:
    user = 0 if sys.platform == "win32" else os.getuid()  # on Windows, each user has a temporary folder
    folder = Path(tempfile.gettempdir(), f"kayar-{user}-{hashlib.sha256(bytes(home())).hexdigest()[:12]}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    # The name can be guessed, so another user could have made it first.
    if sys.platform != "win32" and (found.st_uid != user or found.st_mode != stat.S_IFDIR | 0o700):
        raise PermissionError(folder)
    return folder
