"""Every column is converted rightly, plainly harmless, or warned of. Expected figures are by hand."""

import csv
import io
from typing import NamedTuple

import pytest
from pytest import approx

from tests.support.books import cli, make, rows_of

TO_200 = ("--to", "pu on 200 MVA")
TO_100 = ("--to", "pu on 100 MVA")


class Outcome(NamedTuple):
    added: list[list]
    """The new figures of each row that has any."""
    headers: list[str]
    said: str

    @property
    def warnings(self):
        return [line for line in self.said.splitlines() if line.startswith("warning")]


def as_cell(text):
    try:
        return float(text)
    except ValueError:
        return text


@pytest.fixture(params=["csv", "xlsx"])
def convert(request, tmp_path):
    def run(text, *words, status=0, merged=()):
        rows = list(csv.reader(io.StringIO(text.replace("|", "\n"))))
        source, out = tmp_path / f"T.{request.param}", tmp_path / "out.xlsx"
        if request.param == "csv":
            source.write_text(text.replace("|", "\n"), encoding="utf-8")
            width = max(map(len, rows))
        else:
            cells = [list(map(as_cell, row)) for row in rows]
            make(source, {"T": cells}, lambda book: [book["T"].merge_cells(span) for span in merged])
            width = max(index for row in rows for index, cell in enumerate(row, 1) if cell)
        said = cli("convert", source, "-o", out, *words, status=status).output
        new = [[cell for cell in row[width:] if cell is not None] for row in rows_of(out, "T")] if not status else []
        figures = [row for row in new if row and not isinstance(row[0], str)]
        return Outcome(figures, [cell for row in new for cell in row if isinstance(cell, str)], said)

    return run


def assert_rows(outcome, *expected):
    assert outcome.added == [approx(row) for row in expected], outcome.said


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("Impedance B", 0.02),
        ("Zero seq. impedance B0", 0.02),
        ("Shunt impedance (G)", 0.02),
        ("Suszeptanz", 0.02),
        ("Susceptancia", 0.02),
        ("Line charging", 0.02),
        ("ShuntB", 0.02),
        ("Line B", 0.02),
        ("Impedance R", 0.08),
        ("Circuit B impedance", 0.08),
        ("Phase B impedance", 0.08),
        ("X A-B", 0.08),
        ("Charging reactance", 0.08),
        ("Réactance", 0.08),
        ("uk", 0.08),
    ],
)
def test_the_kind_of_a_column(convert, label, expected):
    outcome = convert(f"Name,{label} (% on 100 MVA)|A,4", *TO_200)
    assert_rows(outcome, [expected])
    assert not outcome.warnings


def test_letters_that_name_phases(convert):
    header = ",".join(f"Impedance {phase} (% on 100 MVA)" for phase in "RYB")
    assert_rows(convert(f"Name,{header}|A,1,2,3", *TO_200), [0.02, 0.04, 0.06])


def test_an_unknown_kind_is_warned_of_until_it_is_given(convert):
    table, stated = "From,To,val_shunt,Wert|A,B,44.8,4", ("--from", "% on 100 MVA")
    outcome = convert(table, *TO_200, *stated, "--columns", "val_shunt,Wert")
    assert_rows(outcome, [0.224, 0.08])
    assert len(outcome.warnings) == 2 and "not known" in outcome.warnings[0]
    assert_rows(convert(table, *TO_200, *stated, "--columns", "val_shunt=X, Wert=b", "--strict"), [0.896, 0.02])


@pytest.mark.parametrize(
    "header",
    [
        "X % on 100MVA base (HV-LV1)",
        "X (HV-LV) (% on 100 MVA)",
        "X on 100 MVA (%)",
        "x_pct_100mva",
        "X [%] (Sb = 100 MVA)",
        '"X (per cent on 100,000 kVA)"',
        "Reaktanz in % bezogen auf 100 MVA",
    ],
)
def test_a_base_anywhere_in_the_header(convert, header):
    assert_rows(convert(f"Name,{header}|A,60", *TO_200, "--strict"), [1.2])


@pytest.mark.parametrize(
    "header",
    [
        "Xd (%)",
        "X0",
        "C (nF/km)",
        "L (mH)",
        "Charging (Mvar)",
        "Blindwert",
        "Wert (% on 100 MVA)",
        "R0 (micro ohm)",
        "R0 (ohm per 100 m)",
        "Z (% on 100 MVA or rating)",
        "B (ohm)",
        "",
    ],
)
def test_what_may_be_an_impedance_is_warned_of(convert, header):
    outcome = convert(f"Name,X (% on 100 MVA),{header}|A,4,7", *TO_200, "--kv", 10)
    assert_rows(outcome, [0.08])
    assert len(outcome.warnings) == 1 and "T!C" in outcome.warnings[0]


def test_harmless_columns_are_only_listed(convert):
    others = "Year,Rate B (MVA),Rating (A),Max tap (%),X/R,X0/X1,Delay (ms),Voltage (pu),Node 2,Cost,X (m),Loading (%)"
    outcome = convert(f"No.,X (% on 100 MVA),{others}|1,4" + ",7" * 12, *TO_200, "--strict")
    assert_rows(outcome, [0.08])
    assert all(f"'{name}'" in outcome.said for name in others.split(","))


@pytest.mark.parametrize("merged", [(), ("C1:E1", "F1:H1", "A1:A2", "B1:B2")])
def test_groups_over_the_same_letters(convert, merged):
    groups = "From,To,Positive sequence (% on 100 MVA),,,Zero sequence (% on 50 MVA),,,|,,R,X,B,R,X,B,Rating"
    outcome = convert(f"{groups}|A,B,1,10,2,3,30,1,90", *TO_200, "--strict", merged=merged)
    assert_rows(outcome, [0.02, 0.2, 0.01, 0.12, 1.2, 0.0025])
    assert outcome.headers[4] == "Zero sequence X (pu on 200 MVA)"


@pytest.mark.parametrize(
    "header",
    [
        ",Positive,,Zero,|Name,R,X,R,X|,% on 100 MVA,% on 100 MVA,% on 100 MVA,% on 100 MVA",
        ",% on 100 MVA,,,|,Positive,,Zero,|Name,R,X,R,X",
        ",100 MVA base,,,|Name,R1 (%),X1 (%),R0 (%),X0 (%)",
        "Name,Resistance (% on 100 MVA),,Reactance (% on 100 MVA),|,Min tap,Max tap,Min tap,Max tap",
        ",Positive,,Zero,|Name,R (% on 100 MVA),X (% on 100 MVA),R (% on 100 MVA),X (% on 100 MVA)",
        "Name,R (% on 100 MVA),X (% on 100 MVA),R (% on 100 MVA),X (% on 100 MVA)",
        "Name,R1,X1,R0,X0|,%,%,%,%|,on 100 MVA,on 100 MVA,on 100 MVA,on 100 MVA",
        "Name,X (% on 100 MVA),,,|,2024,2025,2026,2027",
    ],
)
def test_other_tiers(convert, header):
    outcome = convert(f"{header}|A,1,10,3,30", *TO_200, "--strict")
    assert_rows(outcome, [0.02, 0.2, 0.06, 0.6])
    assert len(set(outcome.headers)) == 4


def test_a_column_is_done_only_if_its_figures_are_there(convert):
    outcome = convert(
        "Name,R (% on 100 MVA),X (% on 100 MVA),R (pu on 200 MVA),X (pu on 200 MVA)|A,1,10,0.02,7", *TO_200
    )
    assert_rows(outcome, [0.2])
    assert outcome.headers == ["X from column C (pu on 200 MVA)"]


@pytest.mark.parametrize(
    "table",
    [
        "All impedances in % on 100 MVA base|From,To,R (%),X (%)|A,B,1,10",
        "132 kV circuits|Values are per cent on a 100 MVA base||From,To,R,X|A,B,1,10",
        "Base MVA,100||From,To,R (pu),X (pu)|A,B,0.01,0.1",
        "Project,North|Sbase = 100 MVA|From,To,R (%),X (%)|A,B,1,10",
        "Table 3,Impedances on 100 MVA|From,To,R (%),X (%)|A,B,1,10",
        "From,To,R (%),X (%)|A,B,1,10||Note: 100 MVA base",
        "From,To,R (%),X (%)|(all on 100 MVA)|A,B,1,10",
        "On 50 MVA base unless stated|From,To,R (% on 100 MVA),X (% on 100 MVA)|A,B,1,10",
    ],
)
def test_a_base_outside_the_header(convert, table):
    assert_rows(convert(table, *TO_200, "--strict"), [0.02, 0.2])


@pytest.mark.parametrize(
    "title", ["30 MVA transformers", '"Lines on 100 MVA, transformers on rating"', "On 10 MVA|100 MVA base"]
)
def test_a_title_that_gives_no_one_base(convert, title):
    assert "T!B" in convert(f"{title}|Name,X (%)|A,10", *TO_200, status=1).said


def test_a_title_speaks_only_of_what_it_names(convert):
    outcome = convert("R and X in % on 100 MVA|Name,R,X,B|A,1,10,300", *TO_200)
    assert_rows(outcome, [0.02, 0.2])
    assert "T!D2" in outcome.warnings[0]


def test_of_two_voltages_the_stated_side_is_taken(convert):
    table = "Unit,Voltage (kV),,Referred to primary|,Secondary,Primary,X (ohm)|T1,33,132,40"
    assert_rows(convert(table, *TO_100, "--kv-column", "Voltage", "--strict"), [4000 / 132**2])
    assert "primary side" in convert(table, *TO_100, "--kv-column", "Secondary").warnings[0]


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("Unit,Voltage (kV),,|,LV,HV,X (ohm)", "HV"),
        ("Unit,Voltage (LV),Voltage (HV),X (ohm)", "Voltage (HV)"),
        ("Unit,Voltage (kV),Voltage (kV),X (ohm)", "C"),
    ],
)
def test_of_two_voltages_none_is_taken_unsaid(convert, header, name):
    table = f"{header}|T1,33,132,40"
    assert "could be in columns B" in convert(table, *TO_100, "--kv-column", "Voltage", status=1).said
    assert_rows(convert(table, *TO_100, "--kv-column", name, "--strict"), [4000 / 132**2])


def test_ohms_at_a_stated_voltage(convert):
    outcome = convert("Name,kV,X (ohm referred to 10 kV)|A,33,4", *TO_100, "--kv-column", "kV", "--strict")
    assert_rows(outcome, [4])


@pytest.mark.parametrize(
    ("header", "length"),
    [
        ("Length (km),X (ohm/km),B (µS/km)", 5),
        ("Route length (m),X (Ω/phase/km),B (uS per km)", 5000),
        ("Length (km),X (ohm/mi),B (µS/mi)", 5 * 1.609344),
        ("length_km,x_ohm_per_km,b_us_per_km", 5),
        ("Length (km),X per km (ohm),B per km (µS)", 5),
    ],
)
def test_per_length(convert, header, length):
    outcome = convert(f"Name,kV,{header}|A,33,{length},0.3,4|B,33,,0.3,4", *TO_100, "--kv-column", "kV")
    assert_rows(outcome, [1.5 / 10.89, 20e-6 * 10.89])
    assert len(outcome.warnings) == 1 and "needs a length" in outcome.warnings[0]


def test_of_two_lengths_none_is_taken_unsaid(convert):
    table = "Name,OHL (km),Cable (km),X (ohm/km)|A,5,2,0.3"
    assert "--length-column" in convert(table, "--to", "ohm", status=1).said
    assert_rows(convert(table, "--to", "ohm", "--length-column", "Cable"), [0.6])
    assert "without a unit" in convert("Name,Length,X (ohm/km)|A,500,0.3", "--to", "ohm").warnings[0]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Unit,Rating (MVA),X (% on rating)|T1,30,12", ()),
        ("Unit,Sn (kVA),Fault level (MVA),uk (% on own base)|T1,30000,250,12", ()),
        ("Unit,Rating,X (% on rating)|T1,30 MVA,12", ()),
        ("Unit,Rating (MVA),Base MVA,Xd (pu)|G1,25,30,0.12", ()),
        ("Unit,ONAF (MVA),ONAN (MVA),Z (% on ONAN rating)|T1,40,30,12", ()),
        ("Transformers (on own rating)|Unit,Rating (MVA),X (%)|T1,30,12", ()),
        ("Unit,Rating (MVA),X|T1,30,12", ("--columns", "X", "--from", "% on rating")),
        ("Unit,Summer (MVA),Winter (MVA),X (%)|T1,30,40,12", ("--mva-column", "Summer")),
    ],
)
def test_on_each_rows_rating(convert, table, words):
    assert_rows(convert(table, *TO_100, *words, "--strict"), [0.4])


def test_of_two_ratings_none_is_taken_unsaid(convert):
    assert "--mva-column" in convert("Unit,ONAN (MVA),ONAF (MVA),X (% on rating)|T1,30,40,12", *TO_100, status=1).said


def test_two_ratings_in_a_cell_are_not_chosen_between(convert):
    outcome = convert("Unit,Rating (MVA),X (% on rating)|T1,30/40,12|T2,30,12*", *TO_100)
    assert_rows(outcome, [0.4])
    assert "T!B2" in outcome.warnings[0] and "mark" in outcome.said


def test_a_winding_takes_the_unit_of_its_group(convert):
    table = "Unit,Voltage (V),,|,Pri,Sec,X (ohm)|T1,11000,400,0.016"
    assert_rows(convert(table, "--to", "pu on 1 MVA", "--kv-column", "Sec", "--strict"), [0.1])


FIRST = "From,To,Voltage (kV),R (% on 100 MVA),X (% on 100 MVA)|A,B,33,1,10|B,C,33,2,20"


@pytest.mark.parametrize(
    "rest",
    [
        "|Transformers (on own rating)|Name,Site,Rating (MVA),R,X|T1,A,30,0.5,12",
        "|Site,Owner,Staff,Vans,Sheds|A,Us,3,4,5",
        "Name,Site,Built,Cost,Weight|T1,A,1990,4,5",
        "|Demand|Site,Group,2024,2025,2026|A,North,3,4,5",
        "|Site,Kind,,,Peak|A,x,,,5",
        "Transformers (on own rating)|T1,A,30,0.5,12",
        "Total,,,3,30",
        "Total circuits,,,7,70",
        "|,Sub-total:,,3,30|Average,,,1.5,15|Max,,,2,20",
        "Total for North,,,4,31",
        ",,,3,30",
    ],
)
def test_a_table_ends_at_totals_and_at_another_table(convert, rest):
    assert_rows(convert(f"{FIRST}|{rest}", *TO_200), [0.02, 0.2], [0.04, 0.4])


@pytest.mark.parametrize(
    "between",
    [
        "",
        "North",
        "|North region|",
        "G1,B,TBC,TBC,TBC",
        "|C,D,,awaiting data,awaiting data",
        "C,D,,see note 1,see note 2",
        "C,D,,negligible,out of circuit",
        "|C,D,,<0.1,>5",
        FIRST.partition("|")[0],
    ],
)
def test_a_table_goes_on_past_gaps_and_remarks(convert, between):
    outcome = convert(f"{FIRST}|{between}|Total Refinery,E,33,4,40", *TO_200)
    assert_rows(outcome, [0.02, 0.2], [0.04, 0.4], [0.08, 0.8])


def test_rows_under_a_line_that_states_another_base_are_left(convert):
    outcome = convert("Name,X (% on 100 MVA)|Transformers (on rating)|T,12|Lines (on 100 MVA)|L,10", *TO_200)
    assert_rows(outcome, [0.2])
    assert "T!A2" in outcome.warnings[0]


def test_a_title_belongs_to_its_own_table(convert):
    tables = "Lines on 100 MVA|Name,X (%)|A,10||Transformers|Name,Rating (MVA),Z (%)|T,30,12"
    outcome = convert(tables, *TO_200)
    assert_rows(outcome, [0.2])
    assert "T!C6" in outcome.warnings[0]


def test_tables_side_by_side(convert):
    tables = "Line,kV,X (% on 100 MVA),,,,|A,10,4,,Cable,kV,X (% on 10 MVA)|B,10,5,,C,20,1"
    assert_rows(convert(tables, "--to", "ohm", "--kv-column", "kV", "--strict"), [0.04, "X (ohm)"], [0.05, 0.4])


def test_a_rows_own_unit_outranks_from(convert):
    outcome = convert("Name,X,Unit|A,10,%|B,3,ohm", *TO_200, "--columns", "X", "--from", "% on 100 MVA")
    assert_rows(outcome, [0.2])
    assert "T!C3" in outcome.warnings[0]


def test_a_percentage_in_a_csv_column_of_per_unit_keeps_its_size(tmp_path):
    (tmp_path / "T.csv").write_text("Name,X (pu on 100 MVA)\nA,30%\n")
    cli("convert", tmp_path / "T.csv", "-o", tmp_path / "out.xlsx", *TO_200)
    assert rows_of(tmp_path / "out.xlsx", "T")[1] == ("A", approx(0.3), approx(0.6))


def beside_a_good_sheet(text, tmp_path, *words):
    rows = [list(map(as_cell, line.split(","))) for line in text.split("|")]
    make(tmp_path / "a.xlsx", {"Good": [["Name", "X (ohm)"], ["L", 2]], "S": rows})
    return cli("convert", tmp_path / "a.xlsx", "-o", tmp_path / "b.xlsx", *TO_100, "--kv", "33", *words).output


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ("Name,T1,T2|Rating (MVA),10,20|X (ohm),1,2", "A3"),
        ("Rated power,10,MVA|Impedance,8,%", "A2"),
        ("Rated power,MVA,10|X,pu,0.1", "A2"),
        ("Generator|Rated power,10|Subtransient reactance,0.2", "A3"),
        ("Grid data|X = 5 ohm", "A2"),
        ("Name,Value|F1,0.5 ohm", "B2"),
        ("Item,Parameter,Value,Unit|F1,R,1,ohm|F1,X,2,ohm", "B2"),
        ("Impedance,T1,T2|R (ohm),1,2|X (ohm),3,4", "A2"),
        ("Name,Impedance|F1,R=1 X=2|F2,R=2 X=3", "B1"),
        ("Line impedances in ohms|F1,1,2|F2,2,3", "A1"),
        ("Name,X (ohm)|L,2|||Transformer,T1,T2|Rating (MVA),10,20|Reactance (ohm),1,2", "A7"),
    ],
)
def test_impedances_in_no_column_are_warned_of(text, cell, tmp_path):
    assert f"warning S!{cell}: This looks like an impedance" in beside_a_good_sheet(text, tmp_path)
    said = beside_a_good_sheet(text, tmp_path, "--columns", "X", "--strict")
    assert f"note S!{cell}: This looks like an impedance" in said


@pytest.mark.parametrize(
    "text",
    [
        "Site,X (m),Y (m)|A,100,200|B,1,2",
        "Impedances are in ohms.|Revision,3",
        "Table,Title,Page|1,Impedances,3|2,Loads,4",
        "Site,Unit,Mvar|North,Bank B,30|South,2A,60|South,3A,60",
        "Relay,Setting (A)|R1,100|X2,300",
        "Base MVA,100|Base impedance (ohm),10.89||Name,X (ohm)|L,2",
        "Name,X (ohm),Earthing|Series reactance,2,12 ohm",
    ],
)
def test_other_figures_draw_no_warning(text, tmp_path):
    assert "looks like an impedance" not in beside_a_good_sheet(text, tmp_path)


@pytest.mark.parametrize(("kv", "is_noted"), [("33", False), ("11", False), ("20", True)])
def test_a_tables_own_voltage_against_kv(kv, is_noted, convert):
    outcome = convert("Name,HV (kV),LV (kV),X (ohm)|T,33,11,2", *TO_100, "--kv", kv, "--strict")
    assert_rows(outcome, [2 * 100 / float(kv) ** 2])
    assert ("--kv-column" in outcome.said) == is_noted
