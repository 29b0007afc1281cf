"""Calls the UDFs through xlwings' own COM entry point, as Excel would. Reads and prints JSON.

python -m tests.excel.through_xlwings < calls.json
"""

import json
import sys
from types import SimpleNamespace as Stub

from macros.windows import load_xlwings

MISSING, NOT_AVAILABLE = -2147352572, -2146826246


def com_range(rows, formats=None):
    """What pywin32 shows of a Range. `formats` holds number formats by "row,column"."""
    rows = tuple(tuple(float(c) if type(c) is int and c != NOT_AVAILABLE else c for c in row) for row in rows)

    def code(row, column):
        return (formats or {}).get(f"{row},{column}", "General")

    def whole_column(column):
        codes = {code(row + 1, column) for row in range(len(rows))}
        return Stub(NumberFormat=codes.pop() if len(codes) == 1 else None)

    whole_column.Count = len(rows[0])
    import pywintypes

    kind = Stub(GetTypeAttr=lambda: Stub(iid=pywintypes.IID("{00020846-0000-0000-C000-000000000046}")))
    return Stub(
        _oleobj_=Stub(GetTypeInfo=lambda: kind),
        Value=rows if len(rows) * len(rows[0]) > 1 else rows[0][0],
        Columns=whole_column,
        Cells=lambda row, column: Stub(NumberFormat=code(row, column)),
        Worksheet=None,
        Row=1,
        Column=1,
        Rows=Stub(Count=len(rows)),
    )


def main():
    xlwings = load_xlwings()
    from xlwings.com_server import XLPython

    xlwings.Range.sheet = Stub(book=Stub(app=Stub(engine=xlwings.engines.active)))
    results = []
    for name, arguments in json.load(sys.stdin):
        passed = [
            com_range(**a) if isinstance(a, dict) else float(a) if type(a) is int and a > -1e9 else a for a in arguments
        ]
        results.append(XLPython().CallUDF("puxl.excel.udfs", name, passed, None, com_range([[None]])))
    from puxl.excel import udfs

    about = [f.__xlfunc__ for f in vars(udfs).values() if hasattr(f, "__xlfunc__")]
    described = {f["name"]: [f["category"], *[argument["doc"] for argument in f["args"]]] for f in about}
    json.dump({"results": results, "described": described}, sys.stdout)


if __name__ == "__main__":
    main()
