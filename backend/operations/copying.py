"""Copies every row between two databases of this release's schema, of either kind."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, create_engine, func, select

from backend.models.base import Base

_BATCH_ROWS = 2000


@contextmanager
def sqlite_file(path: Path) -> Iterator[Engine]:
    engine = create_engine(URL.create("sqlite", database=str(path)), hide_parameters=True)
    try:
        yield engine
    finally:
        engine.dispose()


def replace_rows(source: Connection, target: Connection) -> None:
    tables = Base.metadata.sorted_tables
    for table in reversed(tables):
        target.execute(table.delete())
    for table in tables:
        rows = select(table).order_by(*table.primary_key).execution_options(yield_per=_BATCH_ROWS)
        for batch in source.execute(rows).mappings().partitions():
            target.execute(table.insert(), [dict(row) for row in batch])
        number = table.autoincrement_column
        if target.dialect.name == "postgresql" and number is not None:
            sequence = func.pg_get_serial_sequence(table.name, number.name)
            following = func.coalesce(func.max(number), 0) + 1
            target.execute(select(func.setval(sequence, following, False)))
