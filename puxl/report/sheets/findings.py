"""The findings as rows of a sheet, in formulas over the tables that they are found in."""

from collections.abc import Sequence

from puxl.model.messages import count
from puxl.model.origin import column_letters
from puxl.report.findings import Finding
from puxl.report.sheets.page import Page
from puxl.report.sheets.report import Report
from puxl.report.sheets.table import BUS, wrapped_points
from puxl.report.studies import findings_of
from puxl.report.wording import verdict
from puxl.workbook import styles
from puxl.workbook.sheet_names import CHECKS
from puxl.workbook.sheets import Cell, Formula

_LOOKS = {"kA": styles.TWO_PLACES, "%": styles.ONE_PLACE, "pu": styles.THREE_PLACES}
_MOST_RANGES = 100
"""More could make a formula longer than Excel allows."""


def _extreme(report: Report, finding: Finding, place: str) -> tuple[Cell, Cell, bool]:
    """Formulas for a finding's figure and for its bus, and whether they follow the inputs."""
    if report.study.goes_by_worst:
        return finding.value, f"at {finding.bus}", False
    table, column, function = report.extremes[finding.subject]
    figures, counted = table.span(column), table.spans_without(column, finding.passed_over)
    if len(counted) > _MOST_RANGES:
        return finding.value, f"at {finding.bus}", False
    where = Formula(f'"at "&INDEX({table.span(BUS)},MATCH({place},{figures},0))', f"at {finding.bus}")
    return Formula(f"{function}({','.join(counted)})", finding.value or 0.0), where, table.is_live(column)


def _remark(report: Report, finding: Finding) -> Cell:
    formula = report.remark_formulas.get(finding.subject)
    return Formula(formula, finding.remark) if formula else finding.remark


def write_findings(page: Page, starts: Sequence[int]) -> None:
    """`starts` are the columns of the label, the figure, its bus and the remark, counted from 1."""
    report, last = page.report, len(page.widths)
    spans = [(first, after - 1) for first, after in zip(starts, (*starts[1:], last + 1), strict=True)]

    def add(cells: Sequence[Cell], looks: Sequence[styles.Style], is_live: bool, remark: str) -> int:
        used = spans if len(cells) == len(spans) else [spans[0], (starts[1], last)]
        row = page.add(
            [
                cell if n == first else None
                for cell, (first, end) in zip(cells, used, strict=True)
                for n in range(first, end + 1)
            ],
            [
                look._replace(italic=bool(index) and not is_live)
                for index, (look, (first, end)) in enumerate(zip(looks, used, strict=True))
                for _ in range(first, end + 1)
            ],
            wrapped_points(remark, sum(page.widths[used[-1][0] - 1 :]) - 2),
        )
        for first, end in used:
            page.sheet.merge(row, first, end)
        page.pasted += [(first, row) for first, _ in used[1:] if not is_live]
        return row

    page.section("Findings")
    for finding in findings_of(report.study):
        if finding.value is None:
            add(
                [finding.subject, _remark(report, finding)],
                [styles.NAME, styles.WRAPPED],
                finding.is_live,
                finding.remark,
            )
            continue
        figure, where, is_live = _extreme(report, finding, f"{column_letters(starts[1])}{page.sheet.row + 1}")
        look = _LOOKS[finding.unit]
        look = look._replace(number=f'{look.number}" {finding.unit}"', bold=True, align="left")
        add(
            [finding.subject, figure, where, finding.remark],
            [styles.NAME, look, styles.TEXT, styles.FAINT._replace(wrap=True)],
            is_live,
            finding.remark,
        )
    messages = report.study.messages
    warned = count(messages, "warning")
    look = styles.NAME._replace(colour=styles.AMBER if warned else styles.GREEN)
    row = add(
        ["Warnings", verdict(messages) + f": see {report.names[CHECKS]}" * bool(messages)],
        [styles.NAME, look],
        False,
        "-",
    )
    page.sheet.link(row, starts[1], report.names[CHECKS], "A1")
