"""`cloe import`, `cloe export` and `cloe template`."""

import sys
from datetime import date
from typing import Any, BinaryIO, get_args

import click

from backend.cli.base import cloe, company, read_date
from backend.errors import Invalid
from backend.spreadsheets.answers import Answers, BareTons, unwatched
from backend.spreadsheets.dates import DateOrder
from backend.spreadsheets.exporting import export_sheet, template_sheet
from backend.spreadsheets.files.decoding import CODE_PAGES
from backend.spreadsheets.files.grid import MAX_FILE_MB, MEGABYTE
from backend.spreadsheets.findings import Findings
from backend.spreadsheets.importing import import_sheet
from backend.spreadsheets.kinds import KINDS
from backend.spreadsheets.writing import Format, Rows, write_sheet
from scheduler_engine import Message

_kind = click.argument("kind", type=click.Choice(list(KINDS), case_sensitive=False))
_format = click.option(
    "--format", "file_format", type=click.Choice(get_args(Format)), default="csv", show_default=True
)


def _read_choice(text: str) -> tuple[str, str]:
    heading, equals, name = text.rpartition("=")
    if not equals:
        raise ValueError(f"“{text}” is not HEADING=NAME.")
    return heading, name.strip()


@cloe.command("import")
@_kind
@click.argument("file", type=click.File("rb"))
@click.option("--dry-run", is_flag=True, help="Say what would change, and save nothing.")
@click.option(
    "--column",
    "columns",
    metavar="HEADING=NAME",
    type=_read_choice,
    multiple=True,
    help="Read this heading (or #3 for the third) as that column. With no NAME, ignore it.",
)
@click.option("--sheet", metavar="NAME", help="Which sheet of a workbook.")
@click.option(
    "--encoding",
    type=click.Choice(list(CODE_PAGES), case_sensitive=False),
    help="For text that is not Unicode.",
)
@click.option("--date-order", type=click.Choice(get_args(DateOrder)), help="How to read 3/4/2027.")
@click.option(
    "--bare-tons", type=click.Choice(get_args(BareTons)), help="What a lorry's 30T means."
)
@click.option("--date", metavar="D", type=read_date, help="The day of orders that give none.")
@company()
def import_file(
    kind: str, file: BinaryIO, dry_run: bool, columns: tuple[tuple[str, str], ...], **settled: Any
) -> None:
    """Import a CSV, TSV, XLSX, XLS or ODS file: all of it, or nothing."""
    watched = sys.stderr.isatty()
    run = import_sheet(
        KINDS[kind],
        file.read(MAX_FILE_MB * MEGABYTE + 1),
        answers=Answers(dict(columns), **settled),
        dry_run=dry_run,
        progress=_show_progress if watched else unwatched,
    )
    if watched:
        click.echo("\r\x1b[K", nl=False, err=True)
    findings = run.sheet.findings
    for note in findings.notes:
        click.echo(f"Note: {note}", err=not findings.clear)
    if not findings.clear:
        _show_faults(findings)
        raise Invalid(Message("Nothing was imported from {file}.", file=file.name))
    if dry_run:
        for change in run.changes:
            if change.action == "changed":
                click.echo(f"Row {change.row} changes {change.name}: {', '.join(change.after)}.")
    counts = ", ".join(f"{run.counts[name]} {name}" for name in ("added", "changed", "unchanged"))
    click.echo(f"{kind.capitalize()}: {counts}.{' Dry run: nothing was saved.' * dry_run}")


@cloe.command()
@_kind
@click.option("--date", "day", metavar="D", type=read_date, help="One day's orders or history.")
@_format
@company()
def export(kind: str, day: date | None, file_format: Format) -> None:
    """Write records to standard output, in the columns that import reads."""
    _write(*export_sheet(KINDS[kind], day), file_format)


@cloe.command()
@_kind
@_format
@company()
def template(kind: str, file_format: Format) -> None:
    """Write a sheet to fill in, with an example row, to standard output."""
    _write(*template_sheet(KINDS[kind]), file_format)


def _write(headers: list[str], rows: Rows, file_format: Format) -> None:
    if file_format == "xlsx" and sys.stdout.isatty():
        raise click.UsageError("Send the workbook to a file, as in: > orders.xlsx")
    click.echo(write_sheet(headers, rows, file_format), nl=False)


def _show_progress(stage: str, done: int, total: int) -> None:
    click.echo(f"\r\x1b[K{stage.capitalize()} row {done + 1:,} of {total:,}", nl=False, err=True)


def _show_faults(findings: Findings) -> None:
    for fault in findings.faults:
        click.echo(fault.located(), err=True)
    for question in findings.questions:
        click.echo(f"{question.message} Run again with one of:", err=True)
        for choice, meaning in question.choices.items():
            option = f"  --{question.name.replace('_', '-')} '{choice}'"
            click.echo(option if meaning == choice else f"{option}  {meaning}", err=True)
