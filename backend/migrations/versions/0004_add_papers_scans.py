"""Add papers' scans"""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    with op.batch_alter_table("papers", schema=None) as batch_op:
        batch_op.add_column(sa.Column("scan", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("scan_valid_until", sa.Date(), nullable=True))
