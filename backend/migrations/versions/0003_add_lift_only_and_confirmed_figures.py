"""Add lift only and confirmed figures"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    with op.batch_alter_table("lorries", schema=None) as batch_op:
        batch_op.add_column(
            sa.Column(
                "confirmed_figures", sa.JSON(none_as_null=True), server_default="[]", nullable=False
            )
        )

    with op.batch_alter_table("orders", schema=None) as batch_op:
        batch_op.add_column(
            sa.Column("lift_only", sa.Boolean(), server_default="0", nullable=False)
        )
        batch_op.add_column(
            sa.Column(
                "confirmed_figures", sa.JSON(none_as_null=True), server_default="[]", nullable=False
            )
        )
