"""The `cloe` command. Each module here adds its commands to `cloe`."""

import sys

import click

from backend.cli.base import cloe


def main() -> None:
    try:
        cloe(prog_name="cloe")
    except Exception as error:
        if (cause := _cause_of(error)) is None:
            raise
        click.echo(f"Error: {cause}", err=True)
        sys.exit(2)


def _cause_of(error: Exception) -> object:
    """None for a fault of ours. The imports wait until here, since the help needs none."""
    from pydantic import ValidationError

    from backend.errors import Refusal
    from backend.forms import invalid

    if isinstance(error, ValidationError):
        return invalid(error)
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return error if isinstance(error, Refusal | OSError) else None
