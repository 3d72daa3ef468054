"""Opening a company's data, and making it on the first run."""

from flask import Flask

from backend.company.zones import add_hong_kong_zones
from backend.config import Config
from backend.database import connect, transaction
from backend.errors import Invalid
from backend.migrations.upgrade import upgrade
from backend.notifications.keys import PushKey, make_push_key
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
    app.config["CLOE"] = config
    connect(app, config)
    with app.app_context():
        upgrade()
        if not PushKey.load().private_pem:
            _found_company()


@transaction()
def _found_company() -> None:
    # Another process may have got here first.
    if not PushKey.load().private_pem:
        make_push_key()
        add_hong_kong_zones()
