"""The built page in Chromium, opened from disk with the network off. The tests share one build and one tab."""

import base64
import http.server
import io
import math
import re
import shutil
import subprocess
import sys
import threading
from itertools import count, takewhile
from urllib.parse import unquote

import pytest
from lxml import etree
from PIL import Image, ImageChops, ImageFilter

from benchmarks.networks import with_everything
from puxl.examples import EXAMPLES, SCHEDULES
from puxl.excel.starter import new_workbook
from puxl.report.data import study_data
from puxl.report.studies import findings_of
from puxl.running import run
from tests.support.books import ROOT, check, rows_of, values
from tests.support.ooxml import assert_sound, parts
from tests.web.schedules import SHEETS, SOUND_SHEETS, renamed, write_sheets
from web.browser import choose_workbook, chromium, find_chromium, load_page, offline_tab, save_by, wait_until_idle
from web.inside import size_limits

_TIME = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[ T][0-9:]+)?|\b[0-9]{2}:[0-9]{2}\b")


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    if not (find_chromium() and shutil.which("npm")):
        pytest.skip("needs npm, and Chromium on PATH or in PUXL_CHROMIUM")
    path = tmp_path_factory.mktemp("page") / "puxl.html"
    subprocess.run([sys.executable, "-m", "web.build", "-o", path], cwd=ROOT, check=True)
    return path


@pytest.fixture(scope="module")
def browser(page):
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def loaded(browser, page):
    tab, mishaps = offline_tab(browser), []
    is_own = re.compile(f"data:|blob:|{re.escape(page.as_uri())}$").match
    tab.context.on("request", lambda request: is_own(request.url) or mishaps.append(request.url))
    tab.on("pageerror", mishaps.append)
    tab.on("console", lambda message: message.type == "error" and mishaps.append(message.text))
    load_page(tab, page)
    return tab, mishaps


@pytest.fixture
def tab(loaded):
    """Every test also holds that the page made no request, broke no policy and raised no error."""
    tab, mishaps = loaded
    yield tab
    found, mishaps[:] = list(mishaps), []
    assert found == []


@pytest.fixture
def assert_valid(validator):
    def check_file(path):
        done = subprocess.run([validator, str(path)], capture_output=True, text=True, timeout=300)
        assert re.search(r'"errors":\s*\[\]', done.stdout), done.stdout + done.stderr
        assert_sound(path)

    return check_file


def verdicts(tab):
    rows = [row.split("\t") for row in tab.locator("#verdicts tbody tr").all_inner_texts()]
    return {row[0]: row[4] for row in rows}


def answer(tab, about, choice):
    tab.locator("fieldset", has=tab.locator("legend", has_text=about)).locator("select").select_option(label=choice)


def run_again(tab):
    tab.click("#apply")
    wait_until_idle(tab)


def pictures(path):
    return {name: Image.open(io.BytesIO(data)) for name, data in parts(path).items() if name.endswith(".png")}


def dark(picture, below=130):
    return picture.convert("L").point(lambda level: 255 * (level < below))


def assert_same_as_native(tab, source, saved):
    """The findings, verdicts and messages that are shown; and every cell, formula and picture that is saved."""
    study = run(source, native := source.with_name("native.xlsx"))
    assert tab.locator("#findings li").all_text_contents() == [str(finding) for finding in findings_of(study)]
    data = study_data(study)
    judged = data["worst"] or data["duties"]
    assert verdicts(tab) == {bus: found["verdict"] for bus, found in judged.items() if "verdict" in found}
    assert tab.locator("#messages td:last-child").all_text_contents() == [message.text for message in study.messages]
    ours, theirs = _cells(saved), _cells(native)
    assert list(ours) == list(theirs)
    for sheet, cells in theirs.items():
        assert ours[sheet].keys() == cells.keys(), sheet
        assert {at: (ours[sheet][at], cell) for at, cell in cells.items() if not _agree(ours[sheet][at], cell)} == {}
    assert _formula_cells(saved) == _formula_cells(native)
    drawn, expected = pictures(saved), pictures(native)
    assert {name: each.size for name, each in drawn.items()} == {name: each.size for name, each in expected.items()}
    return drawn, expected


def _cells(path):
    """PU Faults lists contributions by size, each at its end of lower voltage. Rounding error decides a tie in either,
    so those rows are put in order of name, without their end.
    """
    sheets = values(path)
    faults = sheets["PU Faults"]
    headers = [int(at[1:]) for at, cell in faults.items() if cell == "To bus"]  # one for each printed page
    rows = [
        row
        for top in headers
        for row in takewhile(lambda row: faults.get(f"B{row}", "To bus") != "To bus", count(top + 1))
    ]
    listed = [[faults.pop(f"{column}{row}", None) for column in "ABCDE"] for row in rows]
    for row, (name, _, *figures) in zip(rows, sorted(listed, key=lambda cells: cells[:2]), strict=True):
        faults |= {f"{column}{row}": cell for column, cell in zip("ACDE", [name, *figures], strict=True)}
    return sheets


def _agree(ours, theirs):
    if isinstance(ours, str) or isinstance(theirs, str):
        return _TIME.sub("", str(ours)) == _TIME.sub("", str(theirs))
    return ours == theirs or math.isclose(ours, theirs, rel_tol=1e-7, abs_tol=1e-9)


def _formula_cells(path):
    return {name: re.findall(rb'<c r="(\w+)"[^>]*><f', xml) for name, xml in parts(path).items()}


def share_of_ink_missing(drawn, expected):
    nearby = dark(drawn, 200).filter(ImageFilter.MaxFilter(5))
    return ImageChops.subtract(dark(expected), nearby).histogram()[255] / dark(expected).histogram()[255]


def test_it_is_small_enough_and_carries_its_licences(tab, page):
    assert page.stat().st_size <= 18e6
    notices = tab.text_content("#licences")
    for words in (
        "Mozilla Public License Version 2.0",
        "Python Software Foundation",
        "John McNamara",
        "xlrd",
        "Roboto",
    ):
        assert words in notices
    assert "Nothing leaves this computer" in tab.inner_text("#drop")


@pytest.mark.parametrize("name", [*EXAMPLES, SCHEDULES])
def test_every_example_agrees_with_the_command(name, tab, tmp_path, assert_valid):
    tab.select_option("#example", name)
    source = save_by(tab, "#save-example", tmp_path)
    choose_workbook(tab, source)
    saved = save_by(tab, "#save", tmp_path)
    assert saved.name == f"{name}.results.xlsx"
    drawn, expected = assert_same_as_native(tab, source, saved)
    assert drawn and all(share_of_ink_missing(drawn[part], expected[part]) < 0.02 for part in expected)
    assert tab.locator("#diagrams img").first.evaluate("image => image.decode().then(() => image.naturalWidth)") > 100
    assert_valid(saved)


def test_a_network_that_the_command_solves_with_scipy(tab, tmp_path):
    (source := tmp_path / "large.xlsx").write_bytes(new_workbook(with_everything(105, "IEC 60909")))
    choose_workbook(tab, source)
    assert_same_as_native(tab, source, save_by(tab, "#save", tmp_path))


def test_the_templates(tab, tmp_path):
    methods = []
    for label in ("IEC 60909", "ANSI", "General"):
        template = save_by(tab, f"#offers button:text-is('{label}')", tmp_path)
        methods.append(dict(row[:2] for row in rows_of(template, "System"))["Fault method"])
    assert methods == ["IEC 60909", "ANSI", None]


def test_from_questions_to_a_pass(tab, tmp_path, assert_valid):
    source = write_sheets(tmp_path / "pumps.xlsx", SHEETS)
    before = source.read_bytes()
    choose_workbook(tab, source)
    assert tab.locator("fieldset samp").all_inner_texts() == ["1", "120; 45"]
    assert not tab.is_visible("#verdicts") and not tab.is_visible("#save")

    answer(tab, "Pituus", "Length")
    run_again(tab)
    assert set(verdicts(tab).values()) == {"not confirmed"}
    assert tab.inner_text("#still-open") == "While a question is open, no bus can pass."

    answer(tab, "Kpl", "Quantity")
    assert tab.is_disabled("#save")
    run_again(tab)
    assert verdicts(tab) == dict.fromkeys(("Intake", "Main board", "Pumps"), "pass")

    saved = save_by(tab, "#save", tmp_path)
    assert_valid(saved)
    assert {("Lines", "Pituus (m)", None, "Length"), ("Transformers", "Kpl", None, "Quantity")} <= {
        row[:4] for row in rows_of(saved, "Mapping")
    }
    assert check(saved)["duties"] == check(write_sheets(tmp_path / "sound.xlsx", SOUND_SHEETS))["duties"]
    assert source.read_bytes() == before

    tab.click("#answered-heading")
    answer(tab, "Kpl", "Take this answer back")
    run_again(tab)
    assert set(verdicts(tab).values()) == {"not confirmed"}

    choose_workbook(tab, saved)
    assert not tab.is_visible("#questions") and set(verdicts(tab).values()) == {"pass"}


def test_a_bus_that_fails_in_a_scenario_is_not_shown_to_pass(tab, tmp_path):
    scenarios = [["Scenario", "Name", "Column", "Value"], ["Future supply", "Utility", "Fault level", "900 MVA"]]
    source = write_sheets(tmp_path / "a.xlsx", SOUND_SHEETS | {"Scenarios": scenarios})
    choose_workbook(tab, source)
    data = check(source)
    assert data["duties"]["Intake"]["verdict"] == "pass" and verdicts(tab)["Intake"] == "over duty"
    assert verdicts(tab) == {bus: worst["verdict"] for bus, worst in data["worst"].items() if "verdict" in worst}
    assert "Future supply" in tab.inner_text("#verdicts tbody tr:has-text('Intake')")
    assert tab.get_attribute("#summary", "data-outcome") == "over duty"
    assert_same_as_native(tab, source, save_by(tab, "#save", tmp_path))


def test_it_works_by_keyboard(tab, tmp_path):
    tab.focus("#choose")
    with tab.expect_file_chooser() as chooser:
        tab.keyboard.press("Enter")
    chooser.value.set_files(write_sheets(tmp_path / "pumps.xlsx", SHEETS))
    tab.wait_for_selector("#title:focus:text-is('pumps.xlsx')")
    for choice in ("Quantity", "Length"):
        tab.keyboard.press("Tab")
        tab.keyboard.type(choice)
    tab.keyboard.press("Tab")
    tab.keyboard.press("Enter")
    tab.wait_for_selector("#title:focus:text-is('Pump station')")
    tab.keyboard.press("Tab")
    with tab.expect_download() as download:
        tab.keyboard.press("Enter")
    assert download.value.suggested_filename == "pumps.results.xlsx" and set(verdicts(tab).values()) == {"pass"}


def test_a_dropped_file_and_the_steps_that_are_shown(tab, tmp_path):
    data = base64.b64encode(write_sheets(tmp_path / "a.xlsx", SOUND_SHEETS).read_bytes()).decode()
    # The page can show the steps only because Python is not running on its thread.
    steps = tab.evaluate(
        """data => new Promise(resolve => {
            const status = document.getElementById("status"), steps = [], dataTransfer = new DataTransfer();
            const observer = new MutationObserver(() => {
                steps.push(status.textContent);
                if (document.body.dataset.state !== "working") { observer.disconnect(); resolve(steps); }
            });
            observer.observe(status, { childList: true });
            dataTransfer.items.add(new File([Uint8Array.from(atob(data), c => c.charCodeAt(0))], "dropped.xlsx"));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
        })""",
        data,
    )
    assert steps[1:3] == ["Reading dropped.xlsx…", "Calculating…"] and steps[-1].startswith("Done.")
    assert tab.inner_text("#file-name") == "dropped.xlsx"


def test_text_stays_text(tab, tmp_path):
    names = {"Pump station": "<i>Pumps</i> & co", "Pumps": "</text><b>A&B", "Kpl": "<em>Kpl</em>"}
    choose_workbook(tab, write_sheets(tmp_path / "R&D 'one'.xlsx", renamed(SHEETS, names)))
    answer(tab, "Pituus", "Length")
    run_again(tab)
    assert tab.inner_text("#title") == names["Pump station"] and names["Pumps"] in verdicts(tab)
    assert names["Kpl"] in tab.inner_text("#open-questions legend")
    assert tab.locator("#results :is(i, b, em)").count() == 0
    svg = etree.fromstring(unquote(tab.get_attribute("#diagrams img", "src").partition(",")[2]))
    assert names["Pumps"] in [label.text for label in svg.iter("{*}text")]


def test_a_name_in_a_script_that_roboto_lacks_is_in_the_saved_picture(tab, tmp_path):
    drawn = []
    for name in ("一一一", "變電所"):
        choose_workbook(tab, write_sheets(tmp_path / "a.xlsx", renamed(SOUND_SHEETS, {"Lighting": name})))
        drawn.append(pictures(save_by(tab, "#save", tmp_path))["xl/media/image1.png"])
    assert dark(drawn[1]).histogram()[255] > dark(drawn[0]).histogram()[255] + 50


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_older_formats_take_answers_too(suffix, tab, tmp_path, office):
    choose_workbook(tab, office.convert([write_sheets(tmp_path / "pumps.xlsx", SHEETS)], suffix)[0])
    answer(tab, "Pituus", "Length")
    answer(tab, "Kpl", "Quantity")
    run_again(tab)
    assert set(verdicts(tab).values()) == {"pass"}
    assert {duty["verdict"] for duty in check(save_by(tab, "#save", tmp_path))["duties"].values()} == {"pass"}


def test_macros_and_every_other_part_of_the_users_come_through(tab, tmp_path):
    (source := tmp_path / "study.xlsm").write_bytes(new_workbook(EXAMPLES["three-motors"](), macros=True))
    choose_workbook(tab, source)
    saved = save_by(tab, "#save", tmp_path)
    run(source, native := tmp_path / "native.xlsm")
    ours, theirs = parts(saved), parts(native)
    assert saved.suffix == ".xlsm" and "xl/vbaProject.bin" in parts(source)
    assert [name for name in parts(source) if ours[name] != theirs[name]] == []


@pytest.mark.parametrize(
    ("content", "sentence"),
    [
        (lambda: new_workbook()[:3000], "bad.xlsx is damaged or incomplete."),
        (lambda: b"Dear Sir", "bad.xlsx is not a workbook."),
        (lambda: bytes(size_limits.MEGABYTES * 10**6 + 1), "bad.xlsx is larger than the 30 MB"),
        (lambda: new_workbook(with_everything(size_limits.BUSES + 1)), "This study has 501 buses"),
    ],
    ids=["damaged", "no workbook", "too many bytes", "too many buses"],
)
def test_a_refusal_is_a_sentence_and_leaves_no_earlier_result(content, sentence, tab, tmp_path):
    choose_workbook(tab, write_sheets(tmp_path / "good.xlsx", SOUND_SHEETS))
    assert tab.is_visible("#verdicts") and not tab.is_visible("#problem")
    (tmp_path / "bad.xlsx").write_bytes(content())
    choose_workbook(tab, tmp_path / "bad.xlsx")
    assert tab.inner_text("#problem").startswith(sentence) and not tab.is_visible("#results")


def test_without_webassembly(browser, page):
    with offline_tab(browser) as tab:
        tab.add_init_script("delete globalThis.WebAssembly")
        load_page(tab, page)
        assert "WebAssembly turned off" in tab.inner_text("#problem") and tab.is_disabled("#choose")


def test_the_policy_stops_a_request_from_the_page_or_a_worker(browser, page):
    """This tab is online, so that only the policy stands between it and the test's own server."""
    heard = []

    class Listener(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            heard.append(self.path)
            self.send_response(200)
            self.end_headers()

    attempts = """async address => {
        const attempt = path => `fetch("${address}/${path}", { mode: "no-cors" }).then(() => "sent", () => "stopped")`;
        const worker = new Worker(`data:text/javascript,${attempt("worker")}.then(postMessage)`, { type: "module" });
        return Promise.all([
            fetch(`${address}/page`, { mode: "no-cors" }).then(() => "sent", () => "stopped"),
            new Promise(resolve => worker.onmessage = event => resolve(event.data)),
        ]);
    }"""
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Listener) as server, browser.new_page() as tab:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        try:
            tab.add_init_script("delete globalThis.WebAssembly")  # there is no need to start Python
            load_page(tab, page)
            assert tab.evaluate(attempts, address) == ["stopped", "stopped"] and heard == []
            (control := page.with_name("no-policy.html")).write_text("<p>No policy</p>")
            tab.goto(control.as_uri())
            assert tab.evaluate(attempts, address) == ["sent", "sent"]
        finally:
            server.shutdown()
