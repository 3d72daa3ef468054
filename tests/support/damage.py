"""What a failing disk does to a company's files, and the nights that follow."""

import sqlite3
from contextlib import closing, suppress
from datetime import timedelta

from sqlalchemy.exc import DatabaseError

from backend import clock
from backend.company.photo_files import store_bytes
from backend.config import config
from backend.database import transaction
from backend.models.base import db
from backend.models.order_files import OrderFile
from backend.operations.due import run_due
from tests.support.firm import DAY, at


def let_go():
    """As a server that has stopped. Returns the database's file."""
    db.session.remove()
    db.engine.dispose()
    return config().data_dir / "cloe.db"


def spoil_page(table="orders"):
    with closing(sqlite3.connect(file := let_go())) as database:
        query = "SELECT rootpage, page_size FROM sqlite_master, pragma_page_size WHERE name = ?"
        page, size = database.execute(query, (table,)).fetchone()
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    overwrite(file, (page - 1) * size, size)


def overwrite(file, start=0, length=16):
    with file.open("r+b") as stream:
        stream.seek(start)
        stream.write(b"\xa5" * length)


@transaction()
def attach(order, content):
    """Returns the file's path in the folder of photos."""
    file = store_bytes(content, "pdf")
    owners = {"order_id": order.id, "customer_id": order.customer_id}
    db.session.add(OrderFile(name="Plan", file=file, from_customer=False, **owners))
    return file


def night(number=0, hour="03:00"):
    clock.set_to(at(hour, DAY + timedelta(days=number)))
    # The worker logs it, and goes on.
    with suppress(DatabaseError):
        run_due()
    db.session.rollback()


def nightlies(folder=None):
    return sorted((folder or config().data_dir / "backups").glob("nightly-*.zip"))
