"""What the commands share. It loads little, so that `cloe --help` is quick."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from importlib import import_module
from typing import TYPE_CHECKING

import click

from backend.discovery import modules_of

if TYPE_CHECKING:
    from flask import Flask

COMMANDS = {
    "backup": ("operations", "Write the database, keys and photos to one file."),
    "demo": ("demo", "Serve a made-up company."),
    "dispatch": ("planning", "Send a day's jobs to the drivers now."),
    "doctor": ("operations", "Check the set-up."),
    "erase": ("privacy", "Erase one person's details, leaving invoices whole."),
    "export": ("sheets", "Write records in the columns that import reads."),
    "import": ("sheets", "Import a spreadsheet: all of it, or nothing."),
    "plan": ("planning", "Plan and publish a day."),
    "restore": ("operations", "Load a backup, into SQLite or PostgreSQL."),
    "serve": ("serving", "Run the server with its scheduler."),
    "solve": ("solving", "Solve one day's problem from a JSON file."),
    "template": ("sheets", "Write a sheet to fill in, with an example row."),
    "token": ("tokens", "Manage programs' tokens."),
    "user": ("users", "Manage accounts."),
    "worker": ("serving", "Run the scheduler and notifications alone."),
}
"""Each one's module, and its line in the help. Loading them all would take seconds."""


class Failure(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in COMMANDS:
            import_module(f"{__package__}.{COMMANDS[cmd_name][0]}")
        return super().get_command(ctx, cmd_name)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted({*COMMANDS, *self.commands})

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        # click suggests a near name only among the commands that it has.
        if args[0] not in COMMANDS:
            modules_of(__package__)
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, line) for name, (_, line) in COMMANDS.items()])


@click.group(cls=_Commands)
@click.version_option(package_name="cloe-dispatch")
def cloe() -> None:
    """CLOE Dispatch: plans and dispatches crane-lorries.

    The company's data is in the folder CLOE_DATA (default ~/.local/share/cloe).
    """


@contextmanager
def company() -> Iterator["Flask"]:
    """Opens the data without the web routes. Also works as a decorator."""
    from flask import Flask
    from sqlalchemy.exc import DBAPIError

    from backend.config import Config
    from backend.runtime.store import open_store

    app = Flask(__name__)
    try:
        open_store(app, Config.from_environment())
        with app.app_context():
            yield app
    except DBAPIError as error:
        raise Failure(f"The database failed: {str(error.orig).strip()}") from None


def read_date(text: str) -> date:
    from pydantic import TypeAdapter, ValidationError

    from backend.forms import Date

    try:
        return TypeAdapter(Date).validate_python(text)
    except ValidationError:
        raise ValueError(f"“{text}” is not a date such as 2027-03-08.") from None


def echo_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    lines = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        click.echo("  ".join(map(str.ljust, line, widths)).rstrip())
