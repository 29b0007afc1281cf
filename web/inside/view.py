"""What the page shows of a study, as plain data. The wording is that of the terminal and the report."""

from typing import Any

from puxl.engine.study import Study
from puxl.model.messages import Message
from puxl.model.questions import is_question
from puxl.report.diagrams import diagram, diagram_sheets
from puxl.report.diagrams.svg import to_svg
from puxl.report.diagrams.view import ONE_PICTURE
from puxl.report.studies import STUDIES, findings_of
from puxl.report.studies.declaration import TerminalTable
from puxl.report.wording import digits, effect_of_questions, printable, verdict

View = dict[str, Any]


def messages_view(messages: list[Message]) -> View:
    rows = [
        {
            "kind": "question" if is_question(message) else message.severity,
            "where": printable(message.where or ""),
            "text": printable(message.text),
        }
        for message in messages
    ]
    return {"tally": verdict(messages), "rows": rows}


def study_view(study: Study) -> View:
    """The table of verdicts is the terminal's: worst first, and each bus in its worst scenario."""
    tables = [_table_view(table) for each in STUDIES for table in each.terminal_tables(study)]
    tables = [table for table in tables if table["rows"]]
    verdicts = next((table for table in tables if "Verdict" in table["headers"]), None)
    scenes = [diagram(study, "single-line")] if ONE_PICTURE.holds(study) else diagram_sheets(study, "single-line")
    # No count: the page counts its cards, and one warning may give several.
    is_in_doubt = any(map(is_question, study.messages))
    still_open = f"While a question is open, {effect_of_questions(bool(verdicts))}." if is_in_doubt else ""
    return {
        "title": printable(study.model.system.heading),
        "findings": [printable(str(finding)) for finding in findings_of(study)],
        "openQuestions": still_open,
        "verdicts": verdicts,
        "hasScenarios": bool(study.cases),
        "tables": [table for table in tables if table is not verdicts],
        "diagrams": [{"title": scene.title, "svg": to_svg(scene)} for scene in scenes],
    }


def _table_view(table: TerminalTable) -> View:
    def text(cell: object) -> str:
        if isinstance(cell, float):
            return digits(cell, table.significant_digits)
        return "" if cell is None else printable(str(cell))

    return {"title": table.title, "headers": table.headers, "rows": [list(map(text, row)) for row in table.rows]}
