"""Numba's cache of the kernels: where it lies, and the child process that fills it.

Compiling holds the GIL for many seconds, so no process with a window may do it.
"""

import os
import platform
import shutil
import sqlite3
import subprocess
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import closing, suppress
from functools import cache
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path
from threading import Event, Thread

_SOURCE = Path(__file__).resolve().parent
_DAY = 24 * 3600
_LONGEST_WAIT = 3600


@cache
def folder() -> Path:
    """Named after all that the machine code depends on: Numba watches only one file of many."""
    name = f"search-{_fingerprint()}"
    with suppress(OSError, RuntimeError):
        path = _user_cache() / name
        path.mkdir(parents=True, exist_ok=True)
        if os.access(path, os.W_OK):
            return path
    return _SOURCE / "__pycache__" / name


def _user_cache() -> Path:
    if sys.platform == "win32":
        home = os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local"
    elif sys.platform == "darwin":
        home = Path.home() / "Library" / "Caches"
    else:
        home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(home) / "takt-workbench"


def _fingerprint() -> str:
    numba = find_spec("numba")
    installed = Path(numba.origin).stat().st_mtime if numba and numba.origin else None
    digest = sha256(repr((_SOURCE, sys.version, platform.node(), installed)).encode())
    for path in [_SOURCE / "arrays.py", *sorted((_SOURCE / "kernels").glob("*.py"))]:
        # Numba compiles again after a file is touched, even if its text is the same.
        digest.update(repr(path.stat().st_mtime).encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def is_compiled() -> bool:
    return (folder() / "compiled").exists()


def compile_failed() -> bool:
    """Whether this process's child has ended and left no kernels. The reason is in `error.txt`."""
    return _child.ident is not None and not _child.is_alive() and not is_compiled()


def compile_in_background() -> None:
    """Start to compile, unless that is done or was tried. The child outlives this process."""
    if not is_compiled():
        with suppress(RuntimeError):  # A thread starts only once.
            _child.start()
        _spawned.wait()


def _run_child() -> None:
    try:
        child = subprocess.Popen(
            [sys.executable, "-m", __package__],
            # The folder that holds `workbench`, so that the child runs this very copy.
            cwd=_SOURCE.parents[2],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return
    finally:
        _spawned.set()
    child.wait()


_child = Thread(target=_run_child, name="search compiler", daemon=True)
_spawned = Event()


def fill(compile_kernels: Callable[[], None]) -> None:
    """Compile here and now, or wait for the process that is at it already."""
    folder().mkdir(parents=True, exist_ok=True)
    # SQLite has the standard library's only portable lock that dies with its process.
    with closing(sqlite3.connect(folder() / "lock", timeout=_LONGEST_WAIT)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        if is_compiled():
            return
        try:
            compile_kernels()
        except Exception:
            (folder() / "error.txt").write_text(traceback.format_exc(), encoding="utf-8")
            raise
        (folder() / "compiled").touch()
    _remove_old_caches()


def _remove_old_caches() -> None:
    for other in folder().parent.glob("search-*"):
        with suppress(OSError):
            if other != folder() and time.time() - other.stat().st_mtime > 90 * _DAY:
                shutil.rmtree(other)
