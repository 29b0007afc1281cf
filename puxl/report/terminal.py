"""Tables and messages for the terminal. Users' text is printed as it is, never read as markup."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from puxl.engine.study import Study
from puxl.model.messages import Message, listing
from puxl.report.data import impedance_rows
from puxl.report.studies import STUDIES, findings_of
from puxl.report.wording import digits, open_questions, printable, verdict
from puxl.report.working import Passage

MOST_ROWS, MOST_ALIKE = 60, 3
MOST_ELEMENTS = 12
"""A run prints the tables of a study up to this size."""
_GAP = 3
"""Characters between two columns."""
_COLOURS = {"error": "bold red", "warning": "yellow", "note": "dim"}


def console(errors: bool = False) -> Console:
    found = Console(stderr=errors, markup=False, emoji=False, highlight=False)
    if not found.is_terminal:
        found.width = 200  # a file or a pipe has no edge to wrap at
    return found


def say(text: str, style: str = "", errors: bool = False) -> None:
    console(errors).print(Text(printable(text), style), soft_wrap=True)


def _cell_text(cell: object, significant: int) -> str:
    return "" if cell is None else digits(cell, significant) if isinstance(cell, float) else printable(str(cell))


def print_table(
    title: str, headers: Sequence[str], rows: Iterable[Sequence[object]], total: int = 0, significant: int = 5
) -> None:
    """Print a table. If `total` gives its number of rows, only the first MOST_ROWS are shown."""
    shown = list(islice(rows, MOST_ROWS if total else None))
    if not shown:
        return
    table, out = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False), console()
    for column, header in enumerate(headers):
        is_text = any(isinstance(row[column], str) for row in shown)
        table.add_column(header, justify="left" if is_text else "right", overflow="fold")
    lines = [[_cell_text(cell, significant) for cell in row] for row in shown]
    if sum(max(map(cell_len, column)) + _GAP for column in zip(headers, *lines, strict=True)) <= out.width:
        # Nothing will be folded, and rich lays out one tall row several times faster than many short ones.
        lines = [["\n".join(column) for column in zip(*lines, strict=True)]]
    for line in lines:
        table.add_row(*map(Text, line))
    out.print(Text(f"\n{printable(title)}", "bold"))
    out.print(table)
    if total > MOST_ROWS:
        out.print(Text(f"The first {MOST_ROWS} of {total}. The workbook and --json have them all.", "dim"))


def _kind(message: Message) -> tuple[str, ...]:
    """A key that is equal for messages which repeat down a column: the sheet, the column, and the words without the
    row's values.
    """
    words = re.sub(r"'[^']*'|[-+]?[0-9][0-9.,e+-]*", "", message.text).split()
    return message.severity, message.code, (message.where or message.text).rstrip("0123456789"), *words[-6:]


def print_messages(messages: Sequence[Message], errors: bool = False) -> None:
    """Print every kind of error, and the first warnings and notes.

    Messages that repeat down a column are folded into one line.
    """
    out = console(errors)
    kinds: dict[tuple[str, ...], list[Message]] = {}
    for message in messages:
        kinds.setdefault(_kind(message), []).append(message)
    shown = [alike for index, alike in enumerate(kinds.values()) if index < MOST_ROWS or alike[0].severity == "error"]
    for alike in shown:
        folded = alike[1:] if len(alike) > MOST_ALIKE else []
        for message in alike[: len(alike) - len(folded)]:
            line = Text.assemble((message.severity, _COLOURS[message.severity]), " ", printable(str(message)))
            out.print(line, soft_wrap=True)
        if folded:
            cells = listing([(message.where or "").rpartition("!")[2] for message in folded])
            out.print(
                Text(f"  The like at {len(folded)} more cells: {cells}. --json lists each.", "dim"), soft_wrap=True
            )
    if left := len(messages) - sum(map(len, shown)):
        out.print(Text(f"And {left} more warnings and notes.", "dim"))


def print_study(study: Study, long_tables: bool = True) -> None:
    base = study.model.base
    say(study.heading, "bold")
    say(f"Base {digits(base.mva.value, 7)} MVA: {base.mva_reason}")
    say(f"Base {digits(study.model.zones[0].kv.value, 7)} kV: {study.model.zones[0].reason}")
    if long_tables or len(study.model.elements) <= MOST_ELEMENTS:
        if study.goes_by_worst:
            say("The tables are of the base case, unless they say otherwise.", "dim")
        _print_tables(study)
    else:
        say("The tables are in the workbook, and puxl check prints them.", "dim")
    say("")
    say("Findings", "bold")
    for finding in findings_of(study):
        say(str(finding))
    say("")
    print_messages(study.messages)
    say(f"{verdict(study.messages)}.")
    if questions := open_questions(study.messages, bool(study.duties)):
        say(questions, "bold yellow")


def _print_tables(study: Study) -> None:
    zones = ((z.number, z.kv.value, z.a.value, z.ohm.value, listing(z.buses, 5)) for z in study.model.zones)
    print_table("Zones", ("Zone", "Base kV", "Base A", "Base ohm", "Buses"), zones, len(study.model.zones))
    impedances = (
        (
            row["name"],
            row["kind"] + " (off)" * (not row["in_service"]),
            row["bus"],
            row["to_bus"],
            row["r_pu"] or None,
            row["x_pu"],
            row.get("tap"),
        )
        for row in impedance_rows(study.model)
    )
    total = len(study.model.elements) + 2 * sum(len(element.buses) == 3 for element in study.model.elements.values())
    print_table("Impedances", ("Name", "Kind", "Bus", "To bus", "R pu", "X pu", "Tap"), impedances, total)
    for each in STUDIES:
        for table in each.terminal_tables(study):
            print_table(*table)


def print_working(passages: Iterable[Passage]) -> None:
    for heading, steps, _ in passages:
        say(heading, "bold")
        for title, equation, working, cells in steps:
            if equation:
                say(f"  {title}: {equation}", "dim")
            label = f"{title}: " if title and not equation else ""
            say(f"  {label or '  '}{working}" + (f"   ({cells})" if cells else ""))
        say("")
