"""Add staff's e-mail addresses"""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("users", sa.Column("email", sa.String(), nullable=True))
