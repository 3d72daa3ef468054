"""What the commands share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date

import click
from flask import Flask
from pydantic import TypeAdapter, ValidationError

from backend.config import Config
from backend.forms import Date
from backend.store import open_store


@click.group()
@click.version_option(package_name="cloe-dispatch")
def cloe() -> None:
    """CLOE Dispatch: plans and dispatches crane-lorries.

    The company's data is in the folder CLOE_DATA (default ~/.local/share/cloe).
    """


@contextmanager
def company() -> Iterator[Flask]:
    """Opens the data without the web routes. Also works as a decorator."""
    app = Flask(__name__)
    open_store(app, Config.from_environment())
    with app.app_context():
        yield app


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
