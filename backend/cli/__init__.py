"""The `cloe` command. Each module here adds its commands to `cloe`."""

import sys

import click
from pydantic import ValidationError

from backend.cli.base import cloe
from backend.errors import Refusal
from backend.forms import invalid


def main() -> None:
    try:
        cloe(prog_name="cloe")
    except Refusal as refusal:
        _fail(refusal)
    except ValidationError as error:
        _fail(invalid(error))
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else error)


def _fail(cause: object) -> None:
    click.echo(f"Error: {cause}", err=True)
    sys.exit(2)
