"""The catalogue as xlwings UDFs. This is the module that a workbook's `xlwings.conf` names."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

import xlwings as xw
from xlwings.conversion import Accessor, ValueAccessor

from puxl.excel.catalogue import CATEGORY, FUNCTIONS, TABLE_FUNCTIONS, TABLES, Function
from puxl.excel.evaluate import Cells, evaluate
from puxl.workbook.number_formats import marked, shown_as


class WithFormats(Accessor):  # type: ignore[misc]
    """A range's values, each number marked with what its format shows. Otherwise 15% would arrive as 0.15."""

    @classmethod
    def reader(cls, options: Any) -> Any:
        return ValueAccessor.reader(options).append_stage(cls.mark)

    @staticmethod
    def mark(context: Any) -> None:
        if context.range is None:
            return
        cells = context.range.api
        for column in range(len(context.value[0])):
            rows = [(n, row) for n, row in enumerate(context.value, 1) if isinstance(row[column], float)]
            # Excel gives None for a column of mixed formats. Only then is each cell asked, which is slow.
            common = cells.Columns(column + 1).NumberFormat if rows else None
            for number, row in rows:
                if shown := shown_as(common or cells.Cells(number, column + 1).NumberFormat):
                    row[column] = marked(row[column], shown)


def _udf(
    name: str,
    help: str,
    arguments: Sequence[tuple[str, str, bool]],
    body: Callable[[Sequence[Any]], Cells],
    **options: Any,
) -> Callable[..., Any]:
    """`arguments` are each one's name, help, and whether it may be left out."""
    kind, empty = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.empty
    signature = inspect.Signature(
        [inspect.Parameter(a, kind, default=None if optional else empty) for a, _, optional in arguments]
    )

    def udf(*values: Any, **named: Any) -> Any:
        bound = signature.bind(*values, **named)
        bound.apply_defaults()
        cells = body(bound.args)
        return cells[0][0] if len(cells) == len(cells[0]) == 1 else cells

    # xlwings reads the signature for the VBA wrapper, and would take type hints for converters.
    udf.__name__, udf.__doc__, udf.__annotations__ = name, help, {}
    vars(udf)["__signature__"] = signature
    for argument, text, _ in arguments:
        # Without err_to_str, #N/A arrives as a blank.
        udf = xw.arg(argument, doc=text, ndim=2, err_to_str=True, **options)(udf)
    # Last, because each xw.arg resets the category.
    decorated: Callable[..., Any] = xw.func(category=CATEGORY)(udf)
    return decorated


def _scalar(function: Function) -> Callable[..., Any]:
    arguments = [(a.name, a.help, a.default is not None) for a in function.arguments]
    return _udf(function.name, function.help, arguments, lambda values: evaluate(function, values))


def _whole_system(name: str) -> Callable[..., Any]:
    def body(ranges: Sequence[Any]) -> Cells:
        from puxl.excel.tables import spill

        return spill(name, ranges)

    arguments = [(argument, f"The {sheet} table, with its header row.", True) for argument, sheet in TABLES.items()]
    return _udf(name, TABLE_FUNCTIONS[name], arguments, body, convert=WithFormats)


globals().update({udf.__name__: udf for udf in (*map(_scalar, FUNCTIONS), *map(_whole_system, TABLE_FUNCTIONS))})
