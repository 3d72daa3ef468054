"""Name a program's token"""

import sqlalchemy as sa
from alembic import op

revision = "0024"
down_revision = "0023"


def upgrade() -> None:
    op.add_column("logins", sa.Column("name", sa.String(), nullable=True))
    op.add_column(
        "logins", sa.Column("read_only", sa.Boolean(), server_default="0", nullable=False)
    )
    op.add_column("logins", sa.Column("expires_at", sa.DateTime(), nullable=True))
