"""Writing a file so that it is either wholly new or as it was."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from puxl.model.messages import InputError, refusal


def _locked(path: Path) -> InputError:
    text = f"{path} is open in Excel or another program, or is read-only. Close it and try again, or write elsewhere."
    return refusal("file-locked", text)


def is_open_elsewhere(path: Path) -> bool:
    """Windows refuses to replace an open file. Other systems do not, so look for the lock files kept beside it."""
    locks = [f".~lock.{path.name}#", *([] if os.name == "nt" else [f"~${path.name}"])]
    return path.exists() and any(path.with_name(lock).exists() for lock in locks)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is complete."""
    path = Path(os.path.realpath(path))  # a link stays a link
    draft = path.with_name(f".{path.name[:100]}.{os.getpid()}.tmp")
    try:
        if path.is_dir():
            raise refusal("cannot-write", f"{path} is a folder. Name the file to write.")
        if is_open_elsewhere(path):
            text = f"{path} is open in a spreadsheet program. Close it and try again. If it is not open, delete its "
            raise refusal("file-locked", text + "leftover lock file (~$… or .~lock.…).")
        if path.exists() and not os.access(path, os.W_OK):
            raise _locked(path)
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except PermissionError:
        if path.exists():
            raise _locked(path) from None
        raise refusal("cannot-write", f"You may not write in {path.parent}. Choose another folder.") from None
    except OSError as problem:
        cause = "the disk is full" if problem.errno == errno.ENOSPC else problem.strerror or "it failed"
        raise refusal("cannot-write", f"{path} was not written: {cause}. Whatever was there is unchanged.") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def save(path: Path, data: bytes) -> None:
    with replacing(path) as file:
        file.write(data)


def save_new(path: Path, data: bytes) -> None:
    if os.path.lexists(path):
        raise refusal("file-exists", f"{path} exists already, and is left as it is. Choose another name.")
    save(path, data)


def refuse_overwriting(source: Path, target: Path) -> None:
    if target.exists() and source.exists() and target.samefile(source):
        raise refusal("file-exists", f"{target} is the input itself. Choose another name for the output.")
