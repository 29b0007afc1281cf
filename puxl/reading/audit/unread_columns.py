"""Entering a table's columns in the ledger. One that is not read is asked about only if it could fill a blank."""

from collections.abc import Sequence

from puxl.model.accounts import Account
from puxl.model.cables import DESCRIBING_FIELDS
from puxl.model.components import ROW_TYPES, EarthingTransformer, GridInfeed, Line, Load, Motor, Row
from puxl.model.fields import Field
from puxl.model.messages import listing, plural
from puxl.model.origin import CellValue, column_letters
from puxl.model.units import OHMIC, SIZES, WORDY, Dimension
from puxl.reading.audit.contents import Contents
from puxl.reading.audit.ledger import HARMLESS, IGNORED, Ledger, samples_of
from puxl.reading.components.rows import ReadTable
from puxl.reading.mapping.answers import IGNORE, KIND
from puxl.reading.mapping.guesses import figure_of
from puxl.reading.mapping.table_mapping import MappedTable, TableMapping
from puxl.reading.tables.found import FoundTable
from puxl.reading.text import is_blank
from puxl.reading.vocabulary.harmless import is_electrical_unit, is_harmless
from puxl.reading.vocabulary.headers import Certainty, Meaning, headers_of
from puxl.reading.vocabulary.matcher import either, mentions, words_in

MOST_JUDGED = 2000
_QUANTITIES = either("efficiency|pf|current|voltage|length|temperature|loss|speed|frequency|time")
"""A header with one of these words can be only a field whose own headers may have it."""
_ONLY_FOR_THE_OPERATING_POINT = either("p_mw|q_mvar|v_set_pu|b|droop_percent|slip|model")
_SELDOM_USED = either("VA|GVA|W|GW|var|Gvar|kft|100m|100ft")
_OF_A_LOAD_FLOW = either("voltage_kv|connection")
_MISSED_ALOUD = either("x_synchronous|rs|xs|rr|xr|xm|peak_rating_ka|rated_time_s|r_temperature_c|end_temperature_c")
"""Where one of these is blank, the results say so. Bare figures are too little reason to ask about them."""
LEAST_PEAK_A = 8000
_NEVER_MISSED = either("name|notes|unit|base_kv|lead_lag")


def cells_of(table: FoundTable, column: int, rows: Sequence[int]) -> list[CellValue]:
    return [cell for row in rows[:MOST_JUDGED] if not is_blank(cell := table.grid.value(row, column))]


def answers_that_fit(contents: Contents, kinds: Sequence[type[Row]], likely: Sequence[Field] = ()) -> tuple[str, ...]:
    """The labels for a column's dropdown on Mapping."""
    every = [field for kind in kinds or ROW_TYPES for field in kind.fields().values() if field.name != "notes"]
    fields = sorted(every, key=lambda field: (not field.main, field.dimension is not Dimension.BUS))
    named = [
        field
        for field in fields
        if field.dimension in WORDY and (contents.texts or field.dimension in (Dimension.TEXT, Dimension.BUS))
    ]
    suited = [
        field
        for field in fields
        if contents.could_be(field) or (contents.numbers and not contents.units and field.dimension not in WORDY)
    ]
    in_order = (*likely, *(named + suited if contents.texts else suited + named))
    labels = [_with_units(field) if contents.numbers and not contents.units else [field.label] for field in in_order]
    first, others = labels[0] if labels else [], [label for each in labels for label in each]
    return tuple(dict.fromkeys([*first, IGNORE, *([KIND] if contents.texts else []), *others]))


def _with_units(field: Field) -> list[str]:
    """For figures that state no unit, an answer gives the unit too, so that none is taken unsaid."""
    if field.dimension is Dimension.IMPEDANCE and not field.unit:
        return [f"{field.label} ({unit})" for unit in ("%", "pu", "ohm", "ohm/km", "ohm/kft")] + [field.label]
    units = [unit for unit in SIZES.get(field.dimension, ()) if unit not in _SELDOM_USED]
    return [f"{field.label} ({unit})" for unit in units] if units[1:] else [field.header]


def _unlikely(contents: Contents, mapping: TableMapping, essential: set[str]) -> set[str]:
    """The fields that a column is unlikely to be, though its figures would fit them."""
    fields = mapping.kind.fields()
    optional, has_a_unit = fields.keys() - essential, any(map(is_electrical_unit, contents.units))
    # Whoever has the field's own column has no need of another for it.
    found = {meaning.field.name for meaning in mapping.columns.values()} & optional
    if words_in(contents.header) and mentions("harmless.everyday_words", contents.header) and not has_a_unit:
        is_electrical = mentions("harmless.electrical", contents.header)
        found |= set() if is_electrical else optional - {"quantity", "circuits"}
    if contents.are_years_or_codes:
        found |= {name for name in optional if fields[name].dimension not in (Dimension.CURRENT, Dimension.SPEED)}
    if not (contents.units or contents.texts):
        found |= _MISSED_ALOUD
        if mapping.kind is Line and not any(number % 1 for number in contents.numbers):
            found |= {"r0", "x0"}
    if contents.units == {"A"} and max(contents.numbers, default=0) < LEAST_PEAK_A:
        found.add("peak_rating_ka")
    if mapping.kind is GridInfeed and contents.units == {"kVA"}:  # what the site may draw
        found |= optional
    return found


class ColumnAudit:
    def __init__(self, mapped: MappedTable, reads: list[ReadTable], has_operating_point: bool, ledger: Ledger) -> None:
        self.mapped, self.table, self.ledger = mapped, mapped.table, ledger
        self.reads, self.has_operating_point = reads, has_operating_point
        self.rows = sorted({row for read in reads for row in read.mapping.rows})
        self.remark_columns: list[int] = []
        """The columns of words that are not read, but whose remarks may be at odds with their rows."""

    def enter_all(self, is_guessed: bool) -> None:
        """`is_guessed`: only its headers say what the sheet holds."""
        table, kinds = self.table, [read.mapping.kind.sheet for read in self.reads]
        for read, kind in zip(self.reads, kinds, strict=True):
            where = table.header_cell(min(read.mapping.columns, default=min(table.headers)))
            is_by_kind = self.mapped.kind_column or (len(kinds) > 1 and self.mapped.certainty is not Certainty.ANSWERED)
            account = Account(where, table.grid.name, read_as=kind, choices=tuple(each.sheet for each in ROW_TYPES))
            if is_guessed and read is self.reads[0]:
                text = (
                    f"The sheet '{table.grid.name}' is read as {kind}, by its headers alone. Confirm that on Mapping."
                )
                self.ledger.ask("sheet-guessed", account._replace(choices=(kind, IGNORE, *account.choices)), text)
            else:
                self.ledger.enter(account._replace(is_part=bool(is_by_kind)), plural(len(read.drafts), "row"))
        last = min(max(len(table.grid.rows[row - 1]) for row in self.rows), table.span.stop - 1)
        for column in range(table.span.start, last + 1):
            self._enter(column)

    def _enter(self, column: int) -> None:
        table = self.table
        read_by = [(read.mapping, meaning) for read in self.reads if (meaning := read.mapping.columns.get(column))]
        cells = cells_of(table, column, self.rows[:20] if read_by else self.rows)
        if not (cells or read_by) and not (
            cells := [c for row in self.rows[MOST_JUDGED:] if not is_blank(c := table.grid.value(row, column))]
        ):
            return
        account = Account(
            table.header_cell(column), table.grid.name, table.column_name(column), samples=samples_of(cells)
        )
        if read_by:
            self._enter_read(account, column, *read_by[0])
        elif column in self.mapped.ignored:
            self.ledger.enter(account, IGNORED)
        elif column == self.mapped.kind_column:
            self.ledger.enter(account._replace(read_as=KIND, is_part=not self.mapped.answered_kinds))
        elif any(column - 1 in read.mapping.unit_beside for read in self.reads):
            self.ledger.enter(
                account._replace(read_as=f"the unit of column {column_letters(column - 1)}", is_part=True)
            )
        elif all(read.mapping.is_sound for read in self.reads):
            self._judge(account, column, cells)

    def _enter_read(self, account: Account, column: int, mapping: TableMapping, meaning: Meaning) -> None:
        field, header = meaning.field, mapping.headers.get(column, "")
        if field.name in ("notes", *DESCRIBING_FIELDS):
            self.remark_columns.append(column)
        unit = "" if field.dimension is Dimension.NUMBER and meaning.unit == "pu" else str(meaning.unit or "")
        is_part = (
            len({read.mapping.columns[column].field.label for read in self.reads if column in read.mapping.columns}) > 1
        )
        account = account._replace(read_as=field.label, unit=unit, is_part=is_part)
        if (
            header == field.header
            and meaning.certainty is not Certainty.ANSWERED
            and column not in mapping.guessed_units
        ):
            return
        account = account._replace(
            choices=answers_that_fit(Contents.of(header, mapping.samples(column)), [mapping.kind], [field])
        )
        if meaning.certainty is Certainty.GUESSED:
            text = f"The column '{header}' is read as {field.label}, which no other gives. Confirm that on Mapping."
            self.ledger.ask("header-guessed", account, text)
        elif column in mapping.guessed_units:
            ground = mapping.guessed_units[column]
            text = f"'{header}' states no unit, and its figures are read in {unit} {ground}. Add the unit to it."
            account = account._replace(choices=tuple(dict.fromkeys([f"{field.label} ({unit})", *account.choices])))
            self.ledger.ask("unit-assumed", account, text)
        else:
            self.ledger.enter(account)

    def _judge(self, account: Account, column: int, cells: list[CellValue]) -> None:
        mapping = next((read.mapping for read in self.reads if column in read.mapping.rivals), self.reads[0].mapping)
        header = mapping.headers.get(column, "")
        contents, kinds = Contents.of(header, cells), [read.mapping.kind for read in self.reads]
        is_harmless_column = contents.is_plainly_harmless
        blanks = [] if is_harmless_column else [f for read in self.reads for f in self._blanks(read, column, contents)]
        near = headers_of(mapping.kind).misspelt(header) if header and not is_harmless(header) else None
        near = near if near and near.name not in ("notes", *mapping.present) else None
        account = account._replace(choices=answers_that_fit(contents, kinds, [near] if near else blanks))
        if not header:
            account = account._replace(
                where=self.table.grid.where(
                    next(r for r in self.rows if not is_blank(self.table.grid.value(r, column))), column
                )
            )
        start = f"The column '{header[:80]}' is not read" if header else "This column has no header, so it is not read"
        has_effect = not is_harmless_column and (self.has_operating_point or kinds != [Load])
        if answer := next((each for each in mapping.words.get(column, ()) if not each.says(IGNORE)), None):
            text = f"{start}, so the answer at {answer.where()} is not used. Say on Mapping what the column is."
            self.ledger.ask("unread-column", account, text)
        elif why := self._why_it_adds_nothing(mapping, column):
            self.ledger.enter(account, why)
        elif near:
            self.ledger.ask(
                "misspelt-header", account, f"{start}. If it means {near.label}, rename it '{near.header}'."
            )
        elif (rival := mapping.rivals.get(column)) and mapping.columns[rival].field.name not in ("name", "notes"):
            text = f"{start}, as {mapping.columns[rival].field.label} is taken from '{mapping.headers[rival]}'."
            self.ledger.ask("unread-column", account, f"{text} Say on Mapping which of the two to ignore.")
        elif blanks:
            labels = listing(list(dict.fromkeys(field.label for field in blanks)), 4).replace(" and ", " or ")
            self.ledger.ask(
                "unread-column", account, f"{start}, and could be {labels}. Say on Mapping what it is, or to ignore it."
            )
        elif has_effect and contents.numbers and mentions("harmless.changes_figures", header):
            text = f"{start}, and may change other figures. Allow for it in those, and say on Mapping to ignore it."
            self.ledger.ask("unread-column", account, text)
        else:
            self.ledger.enter(account, HARMLESS)
            self.remark_columns.append(column)

    def _blanks(self, read: ReadTable, column: int, contents: Contents) -> list[Field]:
        """The blank fields that the column could fill, with the essential ones first."""
        mapping, grid, quantities = read.mapping, self.table.grid, words_in(contents.header) & _QUANTITIES
        drafts = [draft for draft in read.drafts if not is_blank(grid.value(draft.origin.row, column))][:MOST_JUDGED]
        essential = set(" ".join((*mapping.kind.essential, *mapping.kind.bus_fields)).replace("|", " ").split())
        needless = (_NEVER_MISSED - essential) | self._unused(read, essential) | _unlikely(contents, mapping, essential)
        found = []
        for name, field in mapping.kind.fields().items():
            if name in needless or (quantities and not quantities <= headers_of(mapping.kind).words_of[name]):
                continue
            figure, is_a_bus = figure_of(mapping, name), name in mapping.kind.bus_fields
            is_suited = name not in mapping.present if is_a_bus else contents.could_be(field)
            if is_suited and any(draft.values.keys().isdisjoint(figure) for draft in drafts):
                found.append(field)
        return sorted(found, key=lambda field: field.name not in essential)

    def _unused(self, read: ReadTable, essential: set[str]) -> frozenset[str]:
        """The fields that no result of this study depends on."""
        kind, unused = read.mapping.kind, frozenset[str]()
        if not self.has_operating_point:
            unused = (_ONLY_FOR_THE_OPERATING_POINT - essential) | (_OF_A_LOAD_FLOW if kind is Load else unused)
        is_earthed = any(draft.text("grounding") not in ("", "none") for draft in read.drafts)
        return unused | {"rn", "xn", "x0"} if kind is Motor and not is_earthed else unused

    def _why_it_adds_nothing(self, mapping: TableMapping, column: int) -> str:
        words, value, header = (
            words_in(mapping.headers.get(column, "")),
            self.table.grid.value,
            mapping.headers.get(column, ""),
        )

        def repeats(other: int) -> bool:
            return all(value(row, other) == value(row, column) for row in self.rows)

        if mapping.kind is EarthingTransformer and "connection" in words:
            return "its X0 says all that its windings do"
        # A utility's letter lists Z2 beside an equal Z1.
        is_negative = words & set("rxz") and words & {"2", "negative"}
        if is_negative and any(m.field.dimension in OHMIC and repeats(other) for other, m in mapping.columns.items()):
            return "it repeats the positive sequence"
        if not (rival := mapping.rivals.get(column)):
            return ""
        taken = mapping.columns[rival]
        if "total" in words:
            return f"it is a total of column {column_letters(rival)}"
        if repeats(rival) and any(taken.unit == meaning.unit for meaning in headers_of(mapping.kind).meanings(header)):
            return f"it repeats column {column_letters(rival)}"
        is_on_first_stage = mentions("remarks.cooling_stage", mapping.headers.get(mapping.column_of("z"), ""))
        is_of_no_base = not any(draft.has_plain_per_unit for read in self.reads for draft in read.drafts)
        if taken.field.name == "rating_mva" and (is_on_first_stage or is_of_no_base):
            return "no impedance is stated on this rating"
        return (
            "another column gives its demand" if mapping.kind.sheet == "Loads" and not self.has_operating_point else ""
        )
