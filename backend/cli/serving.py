"""`cloe serve` and `cloe worker`."""

import signal
import socket

import click

from backend.accounts.first_admin import new_set_up_token
from backend.cli.base import cloe, company
from backend.config import config
from backend.errors import Invalid
from backend.runtime.logs import start_logging
from backend.runtime.master import become_master
from scheduler_engine import Message

port_option = click.option("--port", type=click.IntRange(1, 65535), default=8000, show_default=True)
host_option = click.option("--host", default="127.0.0.1", show_default=True)


@cloe.command()
@host_option
@port_option
def serve(host: str, port: int) -> None:
    """Run the server with its scheduler."""
    check_address(host, port)
    with company():
        sockets = config().max_sockets
        address = config().public_url or f"http://{host}:{port}"
        click.echo(f"CLOE Dispatch is at {address}")
        if token := new_set_up_token():
            click.echo(f"Make the first admin at {address}/set-up#{token}")
    become_master(host, port, sockets)


@cloe.command()
def worker() -> None:
    """Run the scheduler and send notifications, beside several web processes."""
    from backend.runtime.worker import Worker

    with company() as app:
        running = Worker(app)
    for stop_signal in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop_signal, lambda *_: running.stop())
    start_logging()
    running.start()
    click.echo("The worker is running.")
    running.stopped.wait()


def check_address(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        address, cause = f"{host}:{port}", error.strerror
        raise Invalid(
            Message("Cannot listen on {address}: {cause}", address=address, cause=cause)
        ) from None
