"""`cloe import`, `cloe export` and `cloe template`."""

import sys
from collections.abc import Callable
from datetime import date
from typing import Any, BinaryIO, get_args

import click

from backend.cli.base import cloe, company, read_date
from backend.errors import Invalid
from backend.spreadsheets.answers import OWN_FIELDS, TOPICS, Answers, BareTons, unwatched
from backend.spreadsheets.dates import DateOrder
from backend.spreadsheets.exporting import export_sheet, template_sheet
from backend.spreadsheets.files.decoding import CODE_PAGES
from backend.spreadsheets.files.grid import MAX_FILE_MB, MEGABYTE
from backend.spreadsheets.findings import Findings, Question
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


def _topics(command: Callable[..., None]) -> Callable[..., None]:
    for topic, (written, about) in reversed(TOPICS.items()):
        option = click.option(_flag(topic), metavar=written, multiple=True, help=about)
        command = option(command)
    return command


def _flag(topic: str) -> str:
    return f"--{topic.replace('_', '-')}"


def _answers(columns: tuple[tuple[str, str], ...], options: dict[str, Any]) -> Answers:
    more = {}
    for topic, (written, _) in TOPICS.items():
        for text in options.get(topic, ()):
            subject, equals, answer = text.rpartition("=")
            if bool(equals) != ("=" in written):
                raise click.BadParameter(f"“{text}” is not {written}.", param_hint=_flag(topic))
            more[f"{topic}.{subject}" if equals else topic] = answer
    own = {
        name: options[name] for name in (*OWN_FIELDS, "afresh", "as_the_form") if name in options
    }
    return Answers(dict(columns), more=more, **own)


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
@click.option("--sheet", metavar="NAME", help="Which sheet of a workbook, or * for all that fit.")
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
@_topics
@click.option("--afresh", is_flag=True, help="Set aside the answers remembered for this layout.")
@click.option("--as-the-form", is_flag=True, help="Also ask what the order form would query.")
@company()
def import_file(
    kind: str, file: BinaryIO, dry_run: bool, columns: tuple[tuple[str, str], ...], **settled: Any
) -> None:
    """Import a CSV, TSV, XLSX, XLS or ODS file: all of it, or nothing."""
    watched = sys.stderr.isatty()
    run = import_sheet(
        KINDS[kind],
        file.read(MAX_FILE_MB * MEGABYTE + 1),
        answers=_answers(columns, settled),
        dry_run=dry_run,
        progress=_show_progress if watched else unwatched,
    )
    if watched:
        click.echo("\r\x1b[K", nl=False, err=True)
    findings = run.sheet.findings
    for question, answer, recalled in findings.settled.values():
        if recalled:
            click.echo(f"As last time: {_option(question, answer)}", err=not findings.clear)
    for note in findings.notes:
        click.echo(f"Note: {note}", err=not findings.clear)
    if not findings.clear:
        _show_faults(findings)
        raise Invalid(Message("Nothing was imported from {file}.", file=file.name))
    if dry_run:
        for change in run.changes:
            if change.action == "changed":
                row = f"{change.tab}: Row {change.row}" if change.tab else f"Row {change.row}"
                click.echo(f"{row} changes {change.name}: {', '.join(change.after)}.")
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
        for choice in question.choices:
            click.echo(f"  {_option(question, choice)}", err=True)
        if question.figure:
            click.echo(f"  Or any other figure ({str(question.figure).lower()})", err=True)


def _option(question: Question, choice: str) -> str:
    topic, dot, subject = question.name.partition(".")
    written = (f"{subject}={choice}" if dot else choice).replace("'", "'\\''")
    meaning = question.choices.get(choice, choice)
    return f"{_flag(topic)} '{written}'" + f"  {meaning}" * (meaning != choice)
