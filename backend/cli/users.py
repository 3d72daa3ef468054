"""`cloe user`."""

import sys

import click

from backend.accounts.users import UserForm, add_user
from backend.cli.base import cloe, company
from backend.models.accounts import Role


@cloe.group()
def user() -> None:
    """Manage accounts."""


def read_password(from_stdin: bool) -> str:
    if not from_stdin:
        return str(click.prompt("Password", hide_input=True, confirmation_prompt=True))
    if not (password := sys.stdin.readline().rstrip("\r\n")).strip():
        raise click.UsageError("Standard input held no password.")
    return password


@user.command()
@click.argument("name")
@click.option("--role", required=True, type=click.Choice([role.value for role in Role]))
@click.option("--for", "acts_for", metavar="WHO", help="The driver, customer or subcontractor.")
@click.option("--password-stdin", is_flag=True, help="Read the password from standard input.")
@company()
def add(name: str, role: str, acts_for: str | None, password_stdin: bool) -> None:
    """Add an account."""
    password = read_password(password_stdin)
    added = add_user(UserForm(username=name, role=Role(role), acts_for=acts_for, password=password))
    click.echo(f"Added {added.username} as {added.role}.")
