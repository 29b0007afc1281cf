"""LibreOffice as an independent spreadsheet."""

import subprocess
import tempfile
from pathlib import Path

import openpyxl


class Office:
    def __init__(self, program, folder):
        self.program, self.folder = program, folder

    def run(self, *words):
        profile = f"-env:UserInstallation={(self.folder / 'profile').as_uri()}"
        subprocess.run(
            [self.program, profile, "--headless", *map(str, words)], check=True, capture_output=True, timeout=600
        )

    def convert(self, paths, to):
        out = Path(tempfile.mkdtemp(dir=self.folder))
        self.run("--convert-to", to, "--outdir", out, *paths)
        return [out / f"{path.stem}.{to.partition(':')[0]}" for path in paths]

    def recalculate(self, jobs):
        """Each (path, edit) saved without its stored values, so that every formula is calculated afresh."""
        folder, paths = Path(tempfile.mkdtemp(dir=self.folder)), []
        for number, (path, edit) in enumerate(jobs):
            book = openpyxl.load_workbook(path)
            if edit:
                edit(book)
            paths.append(folder / f"{number}.xlsx")
            book.save(paths[-1])
        return list(zip(paths, self.convert(paths, "xlsx"), strict=True))
