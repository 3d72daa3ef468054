"""Someone else who has the write lock, and does not let go."""

from contextlib import contextmanager

from sqlalchemy import update

from backend.database import take_writer_lock
from backend.models.base import db
from backend.models.fleet import Lorry
from backend.models.sales import Order


@contextmanager
def another_process_writing():
    with db.engine.connect() as writer:
        writer.exec_driver_sql(take_writer_lock(db.engine))
        writer.execute(update(Order).values(notes="Locked"))
        writer.execute(update(Lorry).values(ton_metres=99))
        yield writer
