"""`cloe user`."""

import sys

import click

from backend.accounts.logins import open_logins
from backend.accounts.users import PasswordResetForm, UserForm, add_user, reset_password
from backend.cli.base import cloe, company
from backend.company.names import find
from backend.errors import NotFound
from backend.models.accounts import Role, User
from scheduler_engine import Message


@cloe.group()
def user() -> None:
    """Manage accounts."""


def user_called(name: str) -> User:
    if (found := find(User, name)) is None:
        raise NotFound(Message("There is no user called “{name}”.", name=name))
    return found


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


@user.command("password")
@click.argument("name")
@click.option("--password-stdin", is_flag=True, help="Read the password from standard input.")
@company()
def set_password(name: str, password_stdin: bool) -> None:
    """Set a new password, lift a lock-out, and sign the user out everywhere."""
    found = user_called(name)
    form = PasswordResetForm(password=read_password(password_stdin))
    tokens = [login.name for login in open_logins(found) if login.name]
    reset_password(found, form, by=None)
    click.echo(f"Set a new password for {found.username}.")
    if tokens:
        click.echo(f"That ended these tokens, so make them again: {', '.join(tokens)}.")
