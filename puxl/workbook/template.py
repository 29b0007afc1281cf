"""The input sheets of the template, blank or filled, made from the declared fields."""

from typing import Any

from puxl.model.components import ROW_TYPES
from puxl.model.fields import Field
from puxl.model.origin import Grid, column_letters
from puxl.model.system import FORMAT_LABEL, FORMAT_VERSION, System
from puxl.model.units import Dimension
from puxl.workbook import limits, styles
from puxl.workbook.filling import to_grids
from puxl.workbook.styles import Style
from puxl.workbook.writer import Writer

_INPUT = Style(size=11)
_AS_TEXT = _INPUT._replace(number="@")  # or Excel turns the bus 1-2 into a date
_NAMES = (Dimension.TEXT, Dimension.BUS)


class Template(Writer):
    """A workbook to which the input sheets, and any others, are added in order."""

    def add_inputs(self, system: System) -> None:
        settings, *tables = to_grids(system)
        self._add_settings(settings)
        for kind, grid in zip(ROW_TYPES, tables, strict=True):
            self._add_table(grid, list(kind.fields().values()))

    def _add_settings(self, grid: Grid) -> None:
        sheet = self.page(grid.name)
        sheet.hide_gridlines(2)
        sheet.freeze_panes(1, 0)
        for column, width in enumerate((22, 34, 84)):
            sheet.set_column(column, column, width)
        sheet.write_row(0, 0, [*grid.rows[0], "What it means"], self.format(styles.HEADER))
        for row, (field, (label, value)) in enumerate(zip(System.fields().values(), grid.rows[1:], strict=True), 1):
            sheet.set_row(row, 18)
            sheet.write_string(row, 0, label, self.format(styles.NAME if field.main else styles.TEXT))
            entry = (_AS_TEXT if field.dimension in _NAMES else _INPUT)._replace(
                fill="#FFFDF0", boxed=True, align="left"
            )
            self.write(sheet, row, 1, value, entry)
            sheet.write_string(row, 2, field.help, self.format(styles.FAINT))
            sheet.data_validation(row, 1, row, 1, _validation(field, f"B{row + 1}"))
        row = len(grid.rows) + 1
        sheet.write_row(row, 0, [FORMAT_LABEL, FORMAT_VERSION, "Leave this as it is."], self.format(styles.FAINT))

    def _add_table(self, grid: Grid, fields: list[Field]) -> None:
        sheet = self.page(grid.name)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.set_row(0, 32)
        rows = grid.rows[1:]
        folded = False
        for column, field in enumerate(fields):
            values = [(row, cells[column]) for row, cells in enumerate(rows, 1) if cells[column] is not None]
            longest = max([len(value) for _, value in values if isinstance(value, str)], default=0)
            width = min(max(11, longest + 2, 16 if field.dimension in (*_NAMES, Dimension.UNIT) else 0), 40)
            style = _AS_TEXT if field.dimension in _NAMES else _INPUT._replace(align="center")
            hidden = not field.main and not values
            sheet.set_column(
                column,
                column,
                width,
                self.format(style),
                {"level": int(hidden), "hidden": hidden, "collapsed": folded and not hidden},
            )
            sheet.write_string(
                0, column, field.header, self.format(styles.HEADER if field.main else styles.LESSER_HEADER)
            )
            folded = hidden
            for row, value in values:
                self.write(sheet, row, column, value, style)
            sheet.data_validation(0, column, 0, column, {"validate": "any", **_help(field)})
            sheet.data_validation(1, column, limits.ROWS, column, _validation(field, f"{column_letters(column + 1)}2"))
        sheet.set_column(len(fields), len(fields), None, None, {"collapsed": folded})


def _help(field: Field) -> dict[str, str]:
    return {"input_title": field.header, "input_message": field.help}


def _validation(field: Field, cell: str) -> dict[str, Any]:
    choices = (
        ("yes", "no") if field.dimension is Dimension.FLAG else ("3", "1") if field.name == "phases" else field.choices
    )
    if field.dimension in _NAMES:
        return {"validate": "any", **_help(field)}
    if choices:
        closed = field.dimension in (Dimension.FLAG, Dimension.CHOICE) or field.name == "phases"
        return {"validate": "list", "source": list(choices), "show_error": closed, **_help(field)}
    test, wanted = {
        "any": ("TRUE", "a number"),
        "positive": (f"{cell}>0", "a number above zero"),
        "non-negative": (f"{cell}>=0", "a number, zero or more"),
    }[field.sign]
    if field.dimension is Dimension.POWER_FACTOR:
        test, wanted = f"AND({cell}>=0,{cell}<=1)", "a number from 0 to 1"
    return {
        "validate": "custom",
        # Text passes if it starts as 500 kVA, j0.15, - or unity do.
        "value": f'=IF(ISNUMBER({cell}),{test},ISNUMBER(FIND(LEFT(TRIM({cell})),"0123456789.,+-(ju")))',
        "error_title": field.header,
        "error_message": f"Type {wanted}. A unit may follow it, as in 500 kVA or 15%.",
        **_help(field),
    }
