"""Writing a file so that a failure, even a kill, leaves the old one whole."""

import os
import shutil
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from workbench.model import ProjectError


def write_atomically(path: Path, data: bytes) -> None:
    target = Path(os.path.realpath(path))  # a link stays a link
    draft = target.with_name(f".{target.name[:40]}.{uuid4().hex[:8]}.tmp")
    try:
        # A rename would replace a read-only file without a word.
        if target.exists() and not os.access(target, os.W_OK):
            raise ProjectError(f"Can't write {path}. The file is read-only.")
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise ProjectError(f"Can't write {path}. {error.strerror or error}.") from None
    finally:
        with suppress(OSError):
            draft.unlink()
