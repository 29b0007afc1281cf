"""Extensions, and the name of a workbook's results."""

from pathlib import Path

EDITABLE_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xltm")
WORKBOOK_SUFFIXES = (*EDITABLE_SUFFIXES, ".xls", ".xlsb", ".ods")
CSV_SUFFIXES = (".csv", ".tsv")
RESULTS = ".results"


def results_path(source: Path) -> Path:
    """`study.results.xlsx` for `study.xlsx`, and for itself. Other formats cannot take sheets, and get an .xlsx."""
    if source.is_dir():
        source = source.resolve()
        return source.with_name(f"{source.name}{RESULTS}.xlsx")
    suffix = source.suffix if source.suffix.lower() in EDITABLE_SUFFIXES else ".xlsx"
    stem = source.stem if source.stem.lower().endswith(RESULTS) else source.stem + RESULTS
    return source.with_name(stem + suffix)
