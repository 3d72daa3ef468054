"""`cloe token`."""

from datetime import datetime, timedelta

import click

from backend import clock
from backend.accounts.logins import revoke_login
from backend.accounts.tokens import TokenForm, add_token, named_tokens
from backend.cli.base import Failure, cloe, company, echo_table
from backend.cli.users import user_called
from backend.company import calendar


@cloe.group()
def token() -> None:
    """Manage programs' tokens."""


@token.command()
@click.argument("name")
@click.option("--user", "username", required=True, metavar="NAME", help="Whose rights it has.")
@click.option("--read-only", is_flag=True, help="It can change nothing.")
@click.option("--days", type=click.IntRange(1, 3650), help="It expires after so many days.")
@company()
def add(name: str, username: str, read_only: bool, days: int | None) -> None:
    """Make a token and print it. It cannot be shown again."""
    expires_at = clock.now() + timedelta(days=days) if days else None
    form = TokenForm(name=name, read_only=read_only, expires_at=expires_at)
    click.echo(add_token(user_called(username), form, by=None))


@token.command("list")
@company()
def list_tokens() -> None:
    """List the named tokens."""
    rows = [
        (
            one.id,
            one.name,
            one.user.username,
            "read-only" if one.read_only else "read-write",
            _time(one.seen_at),
            _expiry(one.expires_at),
        )
        for one in named_tokens()
    ]
    echo_table(("ID", "Name", "User", "Access", "Last seen", "Expires"), rows)


@token.command()
@click.argument("number", metavar="ID", type=int)
@company()
def revoke(number: int) -> None:
    """End a token for good."""
    if (found := next((one for one in named_tokens() if one.id == number), None)) is None:
        raise Failure(f"No token has the ID {number}. `cloe token list` shows them.")
    revoke_login(found, by=None)
    click.echo(f"Ended the token “{found.name}” of {found.user.username}.")


def _time(moment: datetime) -> str:
    return f"{calendar.local(moment):%Y-%m-%d %H:%M}"


def _expiry(moment: datetime | None) -> str:
    if moment is None:
        return "never"
    return _time(moment) + (" (expired)" if moment <= clock.now() else "")
