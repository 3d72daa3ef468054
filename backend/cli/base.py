"""What the commands share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from importlib import import_module
from typing import TYPE_CHECKING

import click
from pydantic import TypeAdapter, ValidationError

from backend.discovery import modules_of
from backend.forms import Date

if TYPE_CHECKING:
    from flask import Flask

_MODULES = {
    "solving": ("solve",),
    "planning": ("plan", "dispatch"),
    "serving": ("serve", "worker"),
    "sheets": ("import", "export", "template"),
    "users": ("user",),
}


class Failure(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    """Loading every command takes seconds, so one in `_MODULES` is loaded alone."""

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for module, names in _MODULES.items():
            if cmd_name in names:
                import_module(f"{__package__}.{module}")
        if cmd_name not in self.commands:
            modules_of(__package__)
        return super().get_command(ctx, cmd_name)

    def list_commands(self, ctx: click.Context) -> list[str]:
        modules_of(__package__)
        return super().list_commands(ctx)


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
    try:
        return TypeAdapter(Date).validate_python(text)
    except ValidationError:
        raise ValueError(f"“{text}” is not a date such as 2027-03-08.") from None


def echo_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    lines = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        click.echo("  ".join(map(str.ljust, line, widths)).rstrip())
