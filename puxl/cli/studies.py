"""The commands for one study."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from puxl.cli.reporting import (
    BaseMva,
    Json,
    OneScenario,
    OtherMapping,
    Strict,
    Workbook,
    need_suffix,
    offer_mapping,
    print_json,
    reporting,
)
from puxl.model.messages import warnings_in
from puxl.startup import keep_until_exit
from puxl.workbook.file_names import EDITABLE_SUFFIXES, results_path

if TYPE_CHECKING:
    from puxl.engine.study import Study


def solved(
    file: Path, base_mva: float | None = None, mapping: Path | None = None, scenario: str | None = None
) -> "Study":
    from puxl.engine.solve import solve
    from puxl.reading import read_file, read_mapping

    return solve(read_file(file, read_mapping(mapping) if mapping else None), base_mva, scenario=scenario)


def _show(study: "Study", file: Path, as_json: bool, strict: bool, written: Path | None = None) -> None:
    keep_until_exit(study)
    if as_json:
        from puxl.report.data import study_data

        print_json(study_data(study))
    else:
        from puxl.report.terminal import print_study, say

        print_study(study, long_tables=not written)
        offer_mapping(study.messages, file)
        if written:
            say(f"Wrote {written}")
    if strict and warnings_in(study.messages):
        raise typer.Exit(1)


def run(
    file: Workbook,
    out: Annotated[
        Path | None, typer.Option("-o", "--out", help="Where to write, instead of NAME.results.xlsx.")
    ] = None,
    in_place: Annotated[bool, typer.Option("--in-place", help="Add the sheets to FILE itself.")] = False,
    as_json: Json = False,
    strict: Strict = False,
    base_mva: BaseMva = None,
    mapping: OtherMapping = None,
    scenario: OneScenario = None,
) -> None:
    """Write the workbook again with the result sheets added."""
    if out and in_place:
        raise typer.BadParameter("give -o or --in-place, not both")
    if out and out.is_dir():
        out /= results_path(file).name
    if out:
        need_suffix(out, EDITABLE_SUFFIXES)
    with reporting(as_json, file):
        from puxl.running import write_results

        study = solved(file, base_mva, mapping, scenario)
        target = out or (file if in_place else results_path(file))
        _show(write_results(study, target), file, as_json, strict, target)


def check(
    file: Workbook,
    as_json: Json = False,
    strict: Strict = False,
    base_mva: BaseMva = None,
    mapping: OtherMapping = None,
    scenario: OneScenario = None,
) -> None:
    """Compute and report, and write nothing."""
    with reporting(as_json, file):
        _show(solved(file, base_mva, mapping, scenario), file, as_json, strict)


def explain(
    file: Workbook,
    name: Annotated[str, typer.Argument(metavar="NAME", help="A component or a bus.")],
    base_mva: BaseMva = None,
    scenario: OneScenario = None,
) -> None:
    """Print the working for one component, or the fault level of one bus."""
    from puxl.report.explaining import chain
    from puxl.report.terminal import print_working

    with reporting():
        print_working(chain(solved(file, base_mva, scenario=scenario), name))
