"""Stamp writes"""

from alembic import op

revision = "0026"
down_revision = "0025"


def upgrade() -> None:
    # SQLite has a place for it in the file's header.
    if op.get_bind().dialect.name == "postgresql":
        op.execute("CREATE SEQUENCE write_stamp")
