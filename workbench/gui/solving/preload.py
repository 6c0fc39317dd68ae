"""Mapping OR-Tools' native library ahead of its import.

An import holds the GIL while the system links the library, which would freeze the window in the
middle of a solve. A call through ctypes lets go of it. Should this fail, the import does the work.
"""

import ctypes
import os
import sys
from importlib.util import find_spec
from pathlib import Path
from threading import Thread


def link_in_background() -> None:
    Thread(target=_link, name="takt-preload").start()


def _link() -> None:
    if sys.platform == "win32":  # There, Python lets go of the GIL by itself.
        return
    package = find_spec("ortools")
    if package and package.origin and (dlopen := getattr(ctypes.CDLL(None), "dlopen", None)):
        for library in Path(package.origin).parent.glob("sat/python/cp_model_helper*.so"):
            dlopen(os.fsencode(library), sys.getdlopenflags())
