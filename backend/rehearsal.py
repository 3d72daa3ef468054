"""A transaction that is always rolled back, and that neither waits for a writer nor holds one up.

Before its first write to a table it copies that table to a temporary one of the same name, which
then hides the real one from this connection alone. The copies have no foreign keys.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from sqlalchemy import Connection, Table, event, inspect, text

from backend.database import in_transaction, on_sqlite, settle_now, transaction
from backend.models.base import db

# The longest table, and nothing is refused for what it holds.
START_EMPTY = {"audit_entries"}
_MAY_COPY = text("SELECT has_database_privilege(current_database(), 'TEMP')")
_SQLITE_PARTS = text("SELECT sql FROM main.sqlite_master WHERE tbl_name = :name AND sql NOT NULL")
# `LIKE … INCLUDING INDEXES` would rename the constraints, and a refusal is known by that name.
_POSTGRESQL_PARTS = text("""
    SELECT CASE WHEN conname IS NULL
      THEN regexp_replace(pg_get_indexdef(indexrelid), ' ON .+?[.]', ' ON pg_temp.')
      ELSE format('ALTER TABLE pg_temp.%s ADD CONSTRAINT %I %s',
                  indrelid::regclass, conname, pg_get_constraintdef(pg_constraint.oid)) END
    FROM pg_index LEFT JOIN pg_constraint ON conindid = indexrelid AND contype <> 'f'
    WHERE indrelid = to_regclass(:name)""")


class _Over(Exception):
    """Leaves a real transaction, so that it is rolled back."""


@contextmanager
def rehearsal() -> Iterator[None]:
    """Use cases join it as they would a transaction. It sees the data as it was at the start."""
    if in_transaction():
        raise RuntimeError("A rehearsal would roll back the transaction around it.")
    if can_copy():
        with own_connection() as connection, on_copies(connection):
            yield
            settle_now()
    else:
        with suppress(_Over), transaction():
            yield
            settle_now()
            raise _Over


def can_copy() -> bool:
    return on_sqlite() or bool(db.session.scalar(_MAY_COPY))


@contextmanager
def own_connection() -> Iterator[Connection]:
    """The session keeps to it from one transaction to the next.

    It is closed afterwards, so that its temporary tables and its settings reach no other work.
    """
    session = db.session()
    session.rollback()
    with db.engine.connect() as connection:
        if not on_sqlite():
            # A prepared statement would go on using the real table.
            driver: Any = connection.connection.driver_connection
            driver.prepare_threshold = None
        # Flask-SQLAlchemy's sessions pay no heed to `bind`.
        vars(session)["get_bind"] = lambda *_, **__: connection
        try:
            yield connection
        finally:
            del vars(session)["get_bind"]
            session.rollback()
            if not connection.invalidated:
                connection.detach()


@contextmanager
def on_copies(connection: Connection) -> Iterator[None]:
    """Inside `own_connection`. What is not committed inside is rolled back."""
    session = db.session()
    copied: set[str] = set()
    # A savepoint's rollback drops the copies that were made inside it.
    doubted: set[str] = set()

    def copy(names: set[str]) -> None:
        for name in names - copied:
            (_copy_on_sqlite if on_sqlite() else _copy_on_postgresql)(connection, name)
            copied.add(name)

    def copy_before_a_write(_connection: Connection, statement: Any, *_: object) -> None:
        if statement.is_dml:
            copy({statement.table.name})

    def doubt_the_copies(*_: object) -> None:
        doubted.update(copied)
        copied.clear()

    listeners: dict[str, Callable[..., None]] = {
        "before_execute": copy_before_a_write,
        "rollback_savepoint": doubt_the_copies,
        # Outside the next savepoint, or each refused row would pay for them again.
        "savepoint": lambda *_: copy(doubted),
    }
    session.info.clear()
    session.info["after_commit"] = {}
    for name, listener in listeners.items():
        event.listen(connection, name, listener)
    try:
        run = session.connection().exec_driver_sql
        if on_sqlite():
            run("PRAGMA foreign_keys = OFF")
            run("BEGIN")
        else:
            run("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield
    finally:
        session.rollback()
        session.info.clear()
        for name, listener in listeners.items():
            event.remove(connection, name, listener)
    if on_sqlite():
        session.connection().exec_driver_sql("PRAGMA foreign_keys = ON")
        session.rollback()


def copied_tables(connection: Connection) -> list[Table]:
    """Each comes after those that it refers to."""
    names = inspect(connection).get_temp_table_names()
    return [table for table in db.metadata.sorted_tables if table.name in names]


def _copy_on_sqlite(connection: Connection, name: str) -> None:
    run = connection.exec_driver_sql
    if not run("SELECT 1 FROM temp.sqlite_master WHERE name = ?", (name,)).first():
        parts = connection.scalars(_SQLITE_PARTS, {"name": name}).all()
        (table,) = (part for part in parts if part.startswith("CREATE TABLE"))
        run(table.replace("TABLE", "TEMP TABLE", 1))
        if name not in START_EMPTY:
            run(f'INSERT INTO temp."{name}" SELECT * FROM main."{name}"')
        if "AUTOINCREMENT" in table:
            # Or the copy would give out the id of a row that was deleted.
            run("DELETE FROM temp.sqlite_sequence WHERE name = ?", (name,))
            kept = "SELECT * FROM main.sqlite_sequence WHERE name = ?"
            run(f"INSERT INTO temp.sqlite_sequence {kept}", (name,))
        for part in parts:
            if part != table:
                run(part)


def _copy_on_postgresql(connection: Connection, name: str) -> None:
    run = connection.exec_driver_sql
    if not run(f"SELECT to_regclass('pg_temp.{name}')").scalar():
        parts = connection.scalars(_POSTGRESQL_PARTS, {"name": name}).all()
        run(f'CREATE TEMP TABLE draft (LIKE "{name}" INCLUDING ALL EXCLUDING INDEXES)')
        if name not in START_EMPTY:
            run(f'INSERT INTO draft TABLE "{name}"')
        for part in (f'ALTER TABLE draft RENAME TO "{name}"', *parts, f'ANALYZE "{name}"'):
            run(part)
