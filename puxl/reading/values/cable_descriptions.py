"""What one cell says of a cable: `3 x (4C 185 mm² Cu XLPE)`, `(2) sets 4#350 kcmil Al, 1#1 G in 3" EMT`.

Each step takes what it knows out of the text, so that a later step cannot read it as something else. Digits that are
left at the end are reported. The words are in `words/cables.toml`.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from puxl.model.cables import Insulation, Laying, Metal, SizeUnit
from puxl.reading.lazy_regex import lazy_regex
from puxl.reading.text import tidy
from puxl.reading.vocabulary.matcher import meaning_of, meanings, says

_NUMBER = r"(?:[1-4]/0|\d+(?:\.\d+)?)"
_UNIT = r"(?:mm2|awg|kcmil)"
_METAL = r"(?:cu|copper|al|alu|alumini?um)"
_IN_WORDS = {"one": "1", "two": "2", "three": "3", "four": "4", "five": "5", "six": "6", "twin": "2"}

_SPELLINGS = (
    (r"[×*]", "x"),
    (r"\s*(?:mm ?\^?[2²](?![\d.])|sq\.? ?mm\b\.?|mm\.? ?sq\b\.?|qmm|mmq)|(?<=\d)²", " mm2"),
    (r"(?<![a-z])(?:mcm|kcm|kcmils?)\b", " kcmil"),
    (r"\b([12]),(\d{3})\b(?= *kcmil)", r"\1\2"),
    (r"(?<![\d#/])(\d),(\d)(?![\d#-]| ?#)", r"\1.\2"),
    (r"(?<![\d/-])3 ?(?:½|-? ?1[/⁄]2)(?= ?-?c(?:ores?)?(?![a-wyz]))", "3.5"),
    (r"\bno\.? ?(?=\d)", "#"),
    (rf"\bawg ?#?({_NUMBER})(?![\d#]| ?[#x-])", r"#\1"),
    (r"(?<![\d.])(0{2,4})\b(?<![1-9,]000)", lambda zeros: f"{len(zeros[1])}/0"),
    (r"(?<=\d)/o\b", "/0"),
    (r"\b(one|two|three|four|five|six|twin)\b(?! dia)", lambda word: _IN_WORDS[word[1]]),
    (r"\b(\d+) \(\1\)", r"(\1)"),
)
_BESIDE_THE_POINT = lazy_regex(
    r"(?<![\w.#])\d+(?:\.\d+)?(?:/\d+(?:\.\d+)?)*(?: ?\([\d.]+\))? ?k?v\b|\d+ ?(?:°|deg) ?c?|\b(?:60|75|90|105) ?c\b"
    r"|\d+ ?%|\b\d+ ?(?:a|amps?|hz)\b|\b[13] ?-?(?:ph|phase|ø|φ)\b|\b[34] ?w\b"
    r"|\b(?:bs|en|iec|is|vde|ul)[ :]*\d[\d-]{2,}"
    r"|(?:(?<=thwn)|(?<=xhhw)|(?<=rhw)|(?<=use))-?2\b|\bmv-?(?:90|105)\b|(?<=rw) ?90|\bu-?1000|\bclass \d"
    rf"|\b(?:sch|sched|schedule)\.? ?[48]0|(?<=pvc)-[48]0|(?:\d+ mm2 )?\b(?:{_METAL}|steel) (?:tape |wire |strip )?"
    r"(?:screen|shield|sheath|(?=armou?r))|\bsteel wire\b"
)
# VDE's and IS 7098's codes: an A for aluminium, 2X for XLPE or Y for PVC, and then the outer layers.
_TYPE_CODE = lazy_regex(r"(?<![\w.])n?(a?)(2x|y)((?:[cswfraeb]|\(fl?\)|2x|2y|y)*(?:2y|y|h|m))(?:-[jo])?(?![\w(])")
_OTHER_CODE = lazy_regex(r"\ba?r2v\b")
_INCHES = r"(?:\d[- ])?\d[/⁄]\d|\d(?:\.\d+)?"
_CONDUIT = lazy_regex(
    rf"(?:\((\d+)\) ?|\b(\d+) ?[-x] ?(?=\d(?:''|[-.]\d)))?(?<![\d/#])(?:{_INCHES}) ?(?:''|inch(?:es)?\b|in\.)"
    r" ?(?:c\b\.?|pvc\b)?|\bin (?:\d+ ?mm )?pvc\b|\bpvc(?= conduit| duct)|\b\d+ ?mm\b(?= conduit| duct| dia)"
)
_IN_METAL_CONDUIT = lazy_regex(r"\b(?:al|alu|alumini?um)(?= conduit| tray| ladder)")
_EARTH_WORD = r"(?:g|gr?nd|grd|grounds?|egc|eg|ig|e|ecc|cpc|pe|earth)\b"
_EARTH = lazy_regex(
    rf"(?:[,+&;]|\bw/|\bwith\b|\band\b|(?<=[a-z2] )(?=\(?\d\)? ?-?#))"
    rf" ?(?:\(?\d\)? ?(?:/?c)? ?[-x]? ?)??#? ?{_NUMBER} ?{_UNIT}? ?"
    rf"(?:(?:{_METAL}|bare|insulated|thhn|pvc) )*\(?{_EARTH_WORD}"
    rf"(?P<closing> {_METAL}\b)?|\+ ?1? ?g ?{_NUMBER}|[+&] ?{_EARTH_WORD}"
)
_PER_PHASE = r"(?:per |/ ?)(?:phase|ph|ø|φ)\b"
_SETS = lazy_regex(
    r"(?<![\d.#/])\(?(\d+)\)?[ -]?"
    r"(?:(?:parallel )?(sets?|runs?|circuits?|ckts?|cables?|nos?\b\.?|r)|(?:in )?parallel|//)"
    r"(?![a-wyz])(?: in parallel)?(?: of\b| ?x| ?:| ?-)?"
)
_CORES = r"(?:[ /-]?(?:cores?|c)(?![a-wyz]))"
_CONDUCTORS = lazy_regex(
    rf"(?<![\w./])(?P<counts>(?:\(\d+\) ?x? ?[(\[]?|\d+ ?(?:[xg-]|(?=[#(\[])) ?[(\[]?(?=[\d#( ]) ?)*)"
    rf"(?:(?P<cores>\d(?:\.5)?){_CORES}[ ,)x-]*)?"
    rf"(?P<hash># ?)?(?P<size>{_NUMBER})(?![\d.]|{_CORES})(?: ?(?:[rs][em]\b|mm\b))? *(?P<unit>{_UNIT})?"
)
_CORES_ALONE = lazy_regex(rf"(?<![\w./#])((?:\d+ ?[x-] ?\(?)*)(\d(?:\.5)?){_CORES}(?![ ,)x-]*[#\d])")
_LESSER_CORE = lazy_regex(rf"^[ )]*([+/]) ?(?:1 ?c? ?x? ?(?=\d\d|\d ))?({_NUMBER})(?![\d.]|{_CORES}| ?[x#]) *(?:mm2)?")
_NEUTRAL = lazy_regex(rf"[,+&] ?(?:\(?[12]\)? ?(?:/?c)? ?[-x]? ?)??(?:# ?{_NUMBER}|{_NUMBER} *{_UNIT}) *{_UNIT}?")
_TIMES_AFTER = lazy_regex(r"(?<![a-z])x ?(\d{1,2})\b\)?\s*$")


class StatedSize(NamedTuple):
    number: str
    unit: SizeUnit | None
    is_american: bool = False
    """It has a #, which stands before kcmil as well as before AWG."""


@dataclass
class Description:
    """The parts of one cell. It is shared between the rows that have the same text, and must not be changed."""

    size: StatedSize | None = None
    counts: tuple[int, ...] = ()
    """The numbers that multiply the size or the cores, the outermost first."""
    count_mark: str = ""
    """What follows the last of them: `x`, `-`, `#`, `g` or a bracket."""
    counts_multiply_cores: bool = False
    """They stand before the cores, as in `4 x 4C 185`, so the last of them is not the cores again."""
    cores: float | None = None
    sets: int | None = None
    """A number of circuits in parallel that is called that."""
    sets_may_be_cables: bool = False
    """They are called runs or cables, which with single cores may be those of all the phases together."""
    is_per_phase: bool = False
    lists_earth: bool = False
    fourth_core: str = ""
    metals: set[Metal] = field(default_factory=set)
    closing_metal: Metal | None = None
    """Named after the earth wire. It is that of all the wires, unless the phases have their own."""
    insulation: Insulation | None = None
    laying: Laying | None = None
    is_armoured: bool = False
    is_metric: bool = False
    is_american: bool = False
    """Its words belong to that practice."""
    is_no_cable: bool = False
    unread: str = ""
    """What is left that has digits in it."""


@lru_cache(maxsize=4096)
def describe(cell: str) -> Description:
    text, found = tidy(cell.replace("²", "^2").replace("½", " 1/2")).lower().replace('"', "''"), Description()
    text = re.sub(r"(?<=\d)\^2", " mm2", text)
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    text = re.sub(" +", " ", text)
    found.is_no_cable = says("cables.no_cable", text)
    text = _without_type_code(_BESIDE_THE_POINT.sub(" ", text), found)
    text, found.is_per_phase = _without(re.compile(rf"(?<![\d)])(?<![\d)] ){_PER_PHASE}"), text)
    text = re.sub(rf"(?<![\d.#/x-])(?<!x )\(?([1-9])\)? ?{_PER_PHASE}", r"\1 sets", text)
    text, is_per_phase = _without(re.compile(_PER_PHASE), text)
    found.is_per_phase |= is_per_phase
    text = _without_sets(_without_conduit(text, found), found)
    closing = " ".join(earth["closing"] or "" for earth in _EARTH.finditer(text))
    found.closing_metal = Metal(metal) if (metal := meaning_of("cables.metal", closing)) else None
    text, found.lists_earth = _without(_EARTH, text)
    _take_words(text, found)
    text = _without_conductors(_OTHER_CODE.sub(" ", text), found)
    found.unread = " ".join(re.findall(r"[^\s,;()]*\d[^\s,;()]*", text.replace("mm2", "")))
    return found


def _without(pattern: re.Pattern[str], text: str) -> tuple[str, bool]:
    rest, count = pattern.subn(" ", text)
    return rest, bool(count)


def _without_type_code(text: str, found: Description) -> str:
    if not (code := _TYPE_CODE.search(text)):
        return text
    found.metals.add(Metal.ALUMINIUM if code[1] else Metal.COPPER)
    found.insulation = Insulation.PVC if code[2] == "y" else Insulation.XLPE
    found.is_metric = True
    found.is_armoured = not code[0].startswith("n") and bool({"w", "f"} & set(code[3]))
    return text.replace(code[0], " ", 1)


def _without_conduit(text: str, found: Description) -> str:
    """A conduit's size and plastic are not the cable's. Several conduits are as many sets."""
    for conduit in _CONDUIT.finditer(text):
        found.laying = Laying.CONDUIT
        if count := conduit[1] or conduit[2]:
            found.sets = int(count)
    return _IN_METAL_CONDUIT.sub(" ", _CONDUIT.sub(" ", text))


def _without_sets(text: str, found: Description) -> str:
    if not (sets := _SETS.search(text)) or found.sets not in (None, int(sets[1])):
        return text
    found.sets = int(sets[1])
    found.sets_may_be_cables = (sets[2] or "").startswith(("r", "cable", "no"))
    return text.replace(sets[0], " ", 1)


def _take_words(text: str, found: Description) -> None:
    found.metals |= {Metal(metal) for metal, words in meanings("cables.metal").items() if words.is_in(text)}
    if not found.insulation and (insulation := meaning_of("cables.insulation", text)):
        found.insulation = Insulation(insulation)
    if laying := meaning_of("cables.laying", text):
        found.laying = Laying(laying)
    if says("cables.single_core", text):
        found.cores = 1
    found.is_armoured |= says("cables.armoured", text)
    found.is_metric |= says("cables.metric", text)
    found.is_american = says("cables.american", text)


def _without_conductors(text: str, found: Description) -> str:
    counts = ""
    if alone := _CORES_ALONE.search(text):
        counts, found.cores, text = alone[1], float(alone[2]), text.replace(alone[0], " ", 1)
    # A size with a unit, a # or a count is surer than a bare number.
    options = list(_CONDUCTORS.finditer(text))
    main = next((m for m in options if m["unit"] or m["hash"] or m["counts"] or m["cores"]), next(iter(options), None))
    if main:
        unit = {"mm2": SizeUnit.MM2, "awg": SizeUnit.AWG, "kcmil": SizeUnit.KCMIL}.get(main["unit"])
        found.size = StatedSize(
            main["size"], SizeUnit.MM2 if main[0].rstrip().endswith("mm") else unit, bool(main["hash"])
        )
        found.cores = float(main["cores"]) if main["cores"] else found.cores
        counts, before, after = counts + main["counts"], text[: main.start()], text[main.end() :]
        if lesser := _LESSER_CORE.match(after):
            found.fourth_core, after = lesser[2] if lesser[1] == "+" else "", after[lesser.end() :]
        after, has_neutral = _without(_NEUTRAL, after)
        found.lists_earth |= has_neutral
        if not found.sets and (times := _TIMES_AFTER.search(after)):
            found.sets, found.sets_may_be_cables, after = int(times[1]), True, after[: times.start()]
        text = f"{before} {after}"
        if not counts and (outer := re.match(r"\s*(\d{1,2}) ?x(?![a-z])", text)):  # 2 x Cu/XLPE 4C 185
            counts, text = outer[0], text[outer.end() :]
    found.counts_multiply_cores = bool(alone or (main and main["cores"]))
    found.counts = tuple(map(int, re.findall(r"\d+", counts)))
    found.count_mark = (re.sub(r"^.*\d|\s", "", counts) or "#")[0] if counts else ""
    return text
