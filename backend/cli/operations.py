"""`cloe backup`, `cloe restore` and `cloe doctor`."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click
from flask import Flask
from sqlalchemy.exc import DBAPIError

from backend.cli.base import Failure, cloe, echo_table
from backend.config import Config, config
from backend.errors import Refusal
from backend.operations.archive import newer_than
from backend.operations.backup import back_up
from backend.operations.doctor import examine
from backend.operations.files import size_text
from backend.operations.mail_check import mail_findings
from backend.operations.opening import has_backups, lost_company, migrate, no_company
from backend.operations.restore import restore_and_report
from backend.operations.soundness import has_schema, is_blank
from backend.runtime.store import attach_store, make_folder, refusing_damage
from scheduler_engine import Message


@contextmanager
def _as_found() -> Iterator[None]:
    """Unlike `company`, it founds none, and the database may be damaged or missing."""
    attach_store(app := Flask(__name__), Config.from_environment())
    try:
        with app.app_context(), refusing_damage():
            yield
    except (DBAPIError, sqlite3.Error) as error:
        cause = str(getattr(error, "orig", error)).strip()
        raise Failure(f"The database failed: {cause}") from None


@cloe.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@_as_found()
def backup(file: Path) -> None:
    """Write the database, keys and photos to one file, and verify it. Safe while serving."""
    if not file.parent.is_dir():
        raise Refusal(Message("There is no folder {path}.", path=file.parent))
    if not has_schema():
        raise lost_company() if has_backups() else Refusal(no_company())
    if is_blank():
        empty = Message("It has only an empty one, in which nothing has been entered.")
        raise Refusal(Message("{first} {second}", first=no_company(), second=empty))
    migrate()
    lost = back_up(file)
    click.echo(f"Wrote {file} ({size_text(file.stat().st_size)}).")
    _name_lost(lost, "missing or damaged on the server, and so not in the backup")


@cloe.command("restore")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Overwrite a company that has data or is damaged.")
@click.option("--skip-bad-photos", is_flag=True, help="Go on without photos that cannot be read.")
@_as_found()
def restore_backup(file: Path, replace: bool, skip_bad_photos: bool = False) -> None:
    """Load a backup, into SQLite or PostgreSQL."""
    make_folder(config())
    replaced, lost = restore_and_report(file, replace, skip_bad_photos)
    if replaced:
        click.echo(f"What was here before is in {replaced}.")
    click.echo(f"Restored {file}.")
    if newer := newer_than(file):
        click.echo(f"Warning: there is a newer backup, {newer}.", err=True)
    _name_lost(lost, "not restored, since no good copy was found")


def _name_lost(names: list[str], why: str) -> None:
    if names:
        click.echo("\n  photos/".join([f"Warning: these files are {why}:", *names]), err=True)


@cloe.command()
@click.option("--mail", metavar="ADDRESS", help="Also send a test mail there.")
@_as_found()
def doctor(mail: str | None = None) -> None:
    """Check the set-up. A fault exits with status 2; a warning does not."""
    findings = [*examine(), *mail_findings(mail)]
    echo_table(("Check", "State", "Detail"), findings)
    if faults := [finding.subject for finding in findings if finding.state == "FAULT"]:
        raise Refusal(Message("These need mending: {faults}.", faults=", ".join(faults)))
