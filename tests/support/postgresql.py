"""Databases of the tests' own, on the server that CLOE_TEST_DATABASE_URL names."""

import os
import uuid
from contextlib import contextmanager

from sqlalchemy import create_engine, make_url

from backend.migrations.upgrade import upgrade
from backend.models.base import Base
from backend.operations.copying import replace_rows, sqlite_file

SERVER_URL = os.environ.get("CLOE_TEST_DATABASE_URL")


def engine_for(url, **options):
    return create_engine(make_url(url).set(drivername="postgresql+psycopg"), **options)


@contextmanager
def new_database():
    name = f"cloe_test_{uuid.uuid4().hex}"
    server = engine_for(SERVER_URL, isolation_level="AUTOCOMMIT")
    with server.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        # It is thrown away, so no commit need wait for the disk.
        connection.exec_driver_sql(f"ALTER DATABASE {name} SET synchronous_commit = off")
        try:
            yield make_url(SERVER_URL).set(database=name).render_as_string(hide_password=False)
        finally:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    server.dispose()


class Rewinder:
    """Puts a database back to a SQLite file's rows in one round trip, from copies of its tables."""

    def __init__(self, url, sqlite_path):
        self._url, self._engine = url, engine_for(url, pool_pre_ping=True)
        upgrade(self._engine)
        tables = Base.metadata.sorted_tables
        self._steps = [f'DELETE FROM "{table}"' for table in reversed(tables)]
        with (
            sqlite_file(sqlite_path) as new,
            new.connect() as source,
            self._engine.begin() as target,
        ):
            replace_rows(source, target)
            run = target.exec_driver_sql
            run("CREATE SCHEMA at_first")
            for table in tables:
                if run(f'CREATE TABLE at_first."{table}" AS TABLE "{table}"').rowcount:
                    self._steps.append(f'INSERT INTO "{table}" TABLE at_first."{table}"')
            for name in run("SELECT sequencename FROM pg_sequences").scalars().all():
                following = run(f"SELECT last_value FROM {name}").scalar()
                self._steps.append(f"SELECT setval('{name}', {following}, false)")

    def rewind(self):
        with self._engine.begin() as connection:
            connection.exec_driver_sql(";".join(self._steps))
        return self._url
