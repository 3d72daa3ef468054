"""Add holds"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    with op.batch_alter_table("assignments", schema=None) as batch_op:
        batch_op.add_column(sa.Column("hold_told_at", sa.DateTime(), nullable=True))
        batch_op.add_column(sa.Column("hold_began_at", sa.DateTime(), nullable=True))
        batch_op.add_column(sa.Column("hold_ended_at", sa.DateTime(), nullable=True))
        batch_op.add_column(sa.Column("hold_reason", sa.JSON(none_as_null=True), nullable=True))

    with op.batch_alter_table("orders", schema=None) as batch_op:
        batch_op.add_column(sa.Column("hold_kind", sa.String(30), nullable=True))
        batch_op.add_column(sa.Column("hold_reason", sa.JSON(none_as_null=True), nullable=True))
        batch_op.create_index(batch_op.f("ix_orders_hold_kind"), ["hold_kind"], unique=False)
