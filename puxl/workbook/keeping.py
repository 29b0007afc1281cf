"""Keeping a copy of a file that is about to be replaced, unless it is as puxl left it."""

import io
import shutil
import zipfile
from itertools import count
from pathlib import Path

from puxl.model.messages import Message
from puxl.workbook.saving import replacing

STAMP = b"Written by puxl"
"""The comment of a workbook's zip file. Any program that saves the workbook drops it. Text exports say it too."""


def stamped(workbook: bytes) -> bytes:
    file = io.BytesIO(workbook)
    with zipfile.ZipFile(file, "a") as archive:
        archive.comment = STAMP
    return file.getvalue()


def keep_if_edited(target: Path, mark: bytes = b"") -> list[Message]:
    """Somebody may have worked in last time's output, or the name may be another file's altogether.

    A text file is puxl's if `mark` stands near its start.
    """
    if not target.is_file() or not target.stat().st_size:
        return []
    try:
        with zipfile.ZipFile(target) as archive:
            is_ours = archive.comment == STAMP
    except zipfile.BadZipFile:
        with target.open("rb") as file:
            is_ours = bool(mark) and mark in file.read(len(mark) + 1000)
    if is_ours:
        return []
    copies = (target.with_name(f"{target.stem}.kept-{number}{target.suffix}") for number in count(1))
    kept = Path(shutil.copy2(target, next(copy for copy in copies if not copy.exists())))
    text = f"{target.name} was not puxl's output, or had been saved since, so it is kept as {kept.name}."
    return [Message("warning", "earlier-file-kept", None, text)]


def save_keeping(target: Path, data: bytes) -> list[Message]:
    """Write a workbook or a text file. A CSV file is known again by its whole header."""
    suffix = target.suffix.lower()
    with replacing(target) as file:
        file.write(stamped(data) if suffix == ".xlsx" else data)
        return keep_if_edited(target, data.partition(b"\n")[0] if suffix == ".csv" else STAMP)
