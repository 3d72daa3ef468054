"""Add working days, and stand-ins that are called in or made by a plan"""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    with op.batch_alter_table("drivers", schema=None) as batch_op:
        every_day = "[1, 2, 3, 4, 5, 6, 7]"
        batch_op.add_column(
            sa.Column("working_days", sa.JSON(), server_default=every_day, nullable=False)
        )

    with op.batch_alter_table("stand_ins", schema=None) as batch_op:
        batch_op.add_column(
            sa.Column("called_in", sa.Boolean(), server_default=sa.false(), nullable=False)
        )
        batch_op.add_column(sa.Column("plan_version_id", sa.Integer(), nullable=True))
        batch_op.create_foreign_key(
            batch_op.f("fk_stand_ins_plan_version_id"),
            "plan_versions",
            ["plan_version_id"],
            ["id"],
            ondelete="SET NULL",
        )
