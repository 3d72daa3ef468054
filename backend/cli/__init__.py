"""The `cloe` command. Each module here adds its commands to `cloe`."""

import sys

import click
from pydantic import ValidationError
from sqlalchemy.exc import DBAPIError

from backend.cli.base import cloe
from backend.discovery import modules_of
from backend.errors import Refusal
from backend.forms import invalid


def main() -> None:
    modules_of(__name__)
    try:
        cloe(prog_name="cloe")
    except Refusal as refusal:
        _fail(refusal)
    except ValidationError as error:
        _fail(invalid(error))
    except DBAPIError as error:
        _fail(f"The database failed: {str(error.orig).strip()}")
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else error)


def _fail(cause: object) -> None:
    click.echo(f"Error: {cause}", err=True)
    sys.exit(2)
