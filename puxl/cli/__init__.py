"""The command line. Each command imports what it needs when it runs, so that --help is quick."""

import sys
from typing import Annotated

import typer

from puxl.cli import batch, convert, doctor, draw, exchange, mapping, new, studies
from puxl.cli.process import expanded, prepare_streams
from puxl.cli.reporting import reporting
from puxl.startup import tune_process
from puxl.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
for command in (new.new, studies.run, studies.check, studies.explain, draw.draw, batch.batch, convert.convert):
    app.command()(command)
app.command("map")(mapping.map_)
app.command()(exchange.share)
app.command()(exchange.diff)
app.command("import")(exchange.import_)
app.command()(exchange.export)
app.command()(doctor.doctor)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"puxl {__version__}")
        raise typer.Exit


@app.callback()
def _puxl(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """The per-unit calculator for Excel workbooks. Start with: puxl new study.xlsx"""


def _keep_only(name: str) -> None:
    """Typer builds a parser for every command that it knows, though a run needs one."""
    named = [each for each in app.registered_commands if (each.name or getattr(each.callback, "__name__", "")) == name]
    app.registered_commands = named or app.registered_commands


def main() -> None:
    prepare_streams()
    tune_process()
    _keep_only("".join(sys.argv[1:2]))
    try:
        # For what goes wrong before a command does its own reporting, as when an import finds no memory.
        with reporting():
            app([*expanded(sys.argv[1:])] if sys.platform == "win32" else None, prog_name="puxl")
    except typer.Exit as end:
        sys.exit(end.exit_code)
