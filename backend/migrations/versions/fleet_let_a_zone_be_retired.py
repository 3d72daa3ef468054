"""Let a zone be retired"""

import sqlalchemy as sa
from alembic import op

revision = "fleet"
down_revision = "0001"


def upgrade() -> None:
    with op.batch_alter_table("zones", schema=None) as batch_op:
        batch_op.add_column(sa.Column("active", sa.Boolean(), server_default="1", nullable=False))
