"""Writes the templates and examples in this folder:  python -m workbooks.build"""

from pathlib import Path

from puxl.examples import EXAMPLES
from puxl.excel.starter import new_workbook

HERE = Path(__file__).parent


def workbooks():
    # This machine's interpreter would be wrong on any other, so the shipped file uses the one on the PATH.
    found = {HERE / "template.xlsx": new_workbook(), HERE / "template.xlsm": new_workbook(macros=True, python="python")}
    return found | {HERE / "examples" / f"{name}.xlsx": new_workbook(system()) for name, system in EXAMPLES.items()}


if __name__ == "__main__":
    for path, data in workbooks().items():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(data)
