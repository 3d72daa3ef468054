"""Opening a company's data, and making it on the first run."""

from importlib.util import find_spec

from flask import Flask

from backend.billing.booked_terms import follow_currency
from backend.company.setting_edits import followers_of_moves
from backend.company.zones import add_hong_kong_zones
from backend.config import Config
from backend.database import connect, on_sqlite, transaction
from backend.dispatching.company_moves import follow_move
from backend.errors import Invalid
from backend.migrations.upgrade import is_current, stored_revisions, upgrade
from backend.models.base import db
from backend.notifications.keys import PushKey, make_push_key
from backend.operations.backup import back_up, own_backup_path
from backend.safety.watch import watch_writes
from scheduler_engine import Message


def open_store(app: Flask, config: Config) -> None:
    try:
        config.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        fault = Message(
            "The data folder {path} cannot be made: {cause}",
            path=config.data_dir,
            cause=error.strerror,
        )
        raise Invalid(fault) from None
    for url, library in ((config.database_url, "psycopg"), (config.redis_url, "redis")):
        if url and not url.startswith("sqlite") and find_spec(library) is None:
            raise Invalid(Message("PostgreSQL and Redis need the extra: pip install '.[cluster]'"))
    app.config["CLOE"] = config
    connect(app, config)
    watch_writes()
    followers_of_moves.update((follow_move, follow_currency))
    with app.app_context():
        if on_sqlite() and stored_revisions(db.engine) and not is_current(db.engine):
            # A migration does not touch the photos.
            back_up(own_backup_path("before-upgrade"), with_photos=False)
        upgrade(db.engine)
        if not PushKey.load().private_pem:
            _found_company()


@transaction()
def _found_company() -> None:
    # Another process may have got here first.
    if not PushKey.load().private_pem:
        make_push_key()
        add_hong_kong_zones()
