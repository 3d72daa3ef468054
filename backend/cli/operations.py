"""`cloe backup`, `cloe restore` and `cloe doctor`."""

from pathlib import Path

import click

from backend.cli.base import cloe, company, echo_table
from backend.errors import Refusal
from backend.operations.backup import back_up
from backend.operations.doctor import examine
from backend.operations.restore import restore
from scheduler_engine import Message


@cloe.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@company()
def backup(file: Path) -> None:
    """Write the database, keys and photos to one file. Safe while serving."""
    back_up(file)
    size = file.stat().st_size
    shown = f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{size / 1e3:.0f} KB"
    click.echo(f"Wrote {file} ({shown}).")


@cloe.command("restore")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Overwrite a company that already has data.")
@company()
def restore_backup(file: Path, replace: bool) -> None:
    """Load a backup, into SQLite or PostgreSQL."""
    if replaced := restore(file, replace):
        click.echo(f"What was here before is in {replaced}.")
    click.echo(f"Restored {file}.")


@cloe.command()
@company()
def doctor() -> None:
    """Check the set-up. A fault exits with status 2; a warning does not."""
    findings = list(examine())
    echo_table(("Check", "State", "Detail"), findings)
    if faults := [finding.subject for finding in findings if finding.state == "FAULT"]:
        raise Refusal(Message("These need mending: {faults}.", faults=", ".join(faults)))
