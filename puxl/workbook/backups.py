"""Backs up a file that is about to be replaced, unless it is unchanged since puxl wrote it."""

import filecmp
import hashlib
import io
import os
import shutil
import zipfile
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from puxl.model.messages import Message
from puxl.workbook.file_names import EDITABLE_SUFFIXES
from puxl.workbook.limits import FILE_BYTES
from puxl.workbook.saving import replacing

STAMP = b"Written by puxl"
"""The zip comment that marks a workbook as puxl's unedited output. Any program that saves the workbook drops it."""

_SECOND_NS = 1_000_000_000


def stamped(workbook: bytes) -> bytes:
    file = io.BytesIO(workbook)
    with zipfile.ZipFile(file, "a") as archive:
        archive.comment = STAMP
    return file.getvalue()


def _seal_ns(data: bytes) -> int:
    """The checksum that puxl stores in the microseconds of a picture's or text file's modification time.

    While the two match, the file is unedited. A mark inside the file would survive editing, and CSV has no place for
    one. Where the time is lost, as on a FAT drive, the file counts as edited, and the cost is a needless backup.
    """
    checksum = int.from_bytes(hashlib.sha256(data).digest()[:8])
    return (checksum % 999_999 + 1) * 1000


def _seal(path: Path, data: bytes) -> None:
    with suppress(OSError):
        written = path.stat()
        late_ns = (written.st_mtime_ns - _seal_ns(data)) % _SECOND_NS
        os.utime(path, ns=(written.st_atime_ns, written.st_mtime_ns - late_ns))


def _is_ours(path: Path) -> bool:
    if path.suffix.lower() not in EDITABLE_SUFFIXES:
        found = path.stat()
        return found.st_size <= FILE_BYTES and found.st_mtime_ns % _SECOND_NS == _seal_ns(path.read_bytes())
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == STAMP
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False


def _keep(target: Path) -> tuple[Path, bool]:
    """Back up a file, and return the backup's path and whether it is new. The same content is backed up only once."""
    for number in count(1):
        kept = target.with_name(f"{target.stem}.kept-{number}{target.suffix}")
        if not os.path.lexists(kept):
            break
        if kept.is_file() and not kept.is_symlink() and filecmp.cmp(kept, target, shallow=False):
            return kept, False
    with replacing(kept, target) as copy, target.open("rb") as original:
        shutil.copyfileobj(original, copy)
    with suppress(OSError):
        shutil.copystat(target, kept)
    return kept, True


def _needs_backup(target: Path) -> bool:
    """Whether the file may hold somebody's work: it is an edited output, or is not puxl's output at all."""
    return target.is_file() and target.stat().st_size > 0 and not _is_ours(target)


def write_with_backup(target: Path, write: Callable[[BinaryIO], object], *sources: Path) -> list[Message]:
    """Replace a file, backing it up first if need be. If the write fails, the new backup is removed."""
    kept: Path | None = None
    is_new = False

    def keep() -> None:
        nonlocal kept, is_new
        if _needs_backup(target):
            kept, is_new = _keep(target)

    try:
        with replacing(target, *sources, last_check=keep) as file:
            write(file)
    except Exception:
        if kept and is_new:
            with suppress(OSError):
                kept.unlink()
        raise
    if not kept:
        return []
    text = f"{target.name} may have held work of yours, so it is kept as {kept.name}."
    return [Message("warning", "earlier-file-kept", None, text)]


def save_with_backup(target: Path, data: bytes, *sources: Path) -> list[Message]:
    """Write a workbook, a picture or a text file."""
    if target.suffix.lower() in EDITABLE_SUFFIXES:
        return write_with_backup(target, lambda file: file.write(stamped(data)), *sources)
    with suppress(OSError):
        if target.is_file() and target.stat().st_size == len(data) and target.read_bytes() == data:
            _seal(target, data)  # identical content loses nothing, whoever wrote it
    messages = write_with_backup(target, lambda file: file.write(data), *sources)
    _seal(target, data)
    return messages
