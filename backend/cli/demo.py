"""`cloe demo`."""

import os
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import click

from backend.cli.base import cloe
from backend.cli.serving import check_address, port_option
from backend.config import Config
from backend.models.base import db
from backend.runtime.master import Master

# Anyone who reaches the demo can be its admin.
_HOST = "127.0.0.1"


def demo_config(folder: Path) -> Config:
    """Apart from any real database, Redis or mail server that the environment names."""
    return replace(
        Config.from_environment(),
        data_dir=folder,
        database_url=None,
        redis_url=None,
        smtp_url=None,
        scheduler=True,
        demo=True,
    )


@cloe.command()
@port_option
def demo(port: int) -> None:
    """Serve a made-up company. It is new each time, and never touches real data."""
    from backend.app import create_app
    from backend.demo.build import build_demo

    check_address(_HOST, port)
    folder, owner = Path(tempfile.mkdtemp(prefix="cloe-demo-")), os.getpid()
    apart = demo_config(folder)
    try:
        click.echo("Making up a company…")
        app = create_app(apart)
        with app.app_context():
            build_demo()
            # A connection must not cross the fork.
            db.session.remove()
            db.engine.dispose()
        click.echo(f"The demo is at http://{_HOST}:{port}  (Ctrl+C stops it)")
        Master(lambda: app, _HOST, port, apart.max_sockets).run()
    finally:
        # The server's forked worker leaves through here too.
        if os.getpid() == owner:
            shutil.rmtree(folder, ignore_errors=True)
