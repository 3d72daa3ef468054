"""A database's rows in one spelling, read past the models, so that any two can be compared."""

import json
from collections import Counter
from datetime import date, datetime

from alembic import command
from sqlalchemy import MetaData, text

from backend.migrations.upgrade import alembic_config
from backend.models.base import Base, Money


def tables_of(connection):
    """Those of the company, each after the ones that it refers to."""
    (schema := MetaData()).reflect(connection)
    return [table for table in schema.sorted_tables if table.name != "alembic_version"]


def revision_of(connection):
    return connection.scalar(text("SELECT version_num FROM alembic_version"))


def rows_in(connection, tables):
    """By table, with only the columns that `tables` have."""
    return {
        table.name: Counter(
            tuple(map(_spelt, table.c, row)) for row in _raw_rows(connection, table)
        )
        for table in tables
    }


def rows_to_expect(released, tables):
    """A migration that moves or rewrites a column must say here where its values go."""
    in_cents = revision_of(released) < "0018"

    def today(column, value):
        is_money = isinstance(Base.metadata.tables[column.table.name].c[column.name].type, Money)
        return value * 10 if value and is_money and in_cents else value

    return {
        table.name: Counter(tuple(map(today, table.c, row)) for row in rows.elements())
        for table, rows in zip(tables, rows_in(released, tables).values(), strict=True)
    }


def copy_as_released(released, postgresql):
    """Leaves an empty PostgreSQL database as that release would have, by its own migrations."""
    settings = alembic_config()
    settings.attributes["connection"] = postgresql
    command.upgrade(settings, revision_of(released))
    for table in tables_of(postgresql):
        insert = f'INSERT INTO "{table}" VALUES ({", ".join(["%s"] * len(table.c))})'
        for row in _raw_rows(released, table):
            # As text, which PostgreSQL reads as whatever the column is.
            postgresql.exec_driver_sql(insert, tuple(v if v is None else str(v) for v in row))
        if (number := table.autoincrement_column) is not None:
            sequence = f"pg_get_serial_sequence('{table}', '{number.name}')"
            postgresql.exec_driver_sql(f'SELECT setval({sequence}, max({number})) FROM "{table}"')


def _raw_rows(connection, table):
    names = (f'CAST("{c.name}" AS TEXT)' if _is_json(c) else f'"{c.name}"' for c in table.c)
    return connection.exec_driver_sql(f'SELECT {", ".join(names)} FROM "{table}"').all()


def _is_json(column):
    return str(column.type) == "JSON"


def _spelt(column, value):
    """As SQLite has it."""
    if isinstance(value, datetime):
        return value.isoformat(" ", "microseconds")
    if isinstance(value, date):
        return value.isoformat()
    return json.dumps(json.loads(value)) if value and _is_json(column) else value
