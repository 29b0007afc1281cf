"""LibreOffice as an independent spreadsheet. It starts once, as starting takes longer than most of its jobs."""

import json
import subprocess
import tempfile
from pathlib import Path
from threading import Timer

import openpyxl

MOST_SECONDS = 600


class Office:
    def __init__(self, program, python, folder):
        """`python` is one that has UNO."""
        self.folder = folder
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = [python, Path(__file__).with_name("calc_session.py"), program, profile]
        self._session = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def close(self):
        self._session.communicate(timeout=MOST_SECONDS)

    def do(self, jobs):
        """What each job of `calc_session.py` read."""
        watchdog = Timer(MOST_SECONDS, self._session.kill)
        watchdog.start()
        try:
            print(json.dumps(jobs, default=str), file=self._session.stdin, flush=True)
            line = self._session.stdout.readline()
        finally:
            watchdog.cancel()
        assert line, "LibreOffice has stopped or hung"
        answers = json.loads(line)
        assert isinstance(answers, list), answers
        return answers

    def convert(self, paths, suffix):
        out = Path(tempfile.mkdtemp(dir=self.folder))
        saved = [out / f"{path.stem}.{suffix}" for path in paths]
        self.do([(path, [["save", target]], []) for path, target in zip(paths, saved, strict=True)])
        return saved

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
