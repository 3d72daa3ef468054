"""Keep plan versions and previews"""

import sqlalchemy as sa
from alembic import op

revision = "board"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "plan_previews",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("by", sa.String(), nullable=False),
        sa.Column("aim", sa.String(), nullable=False),
        sa.Column("trouble", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("facts", sa.String(), nullable=False),
        sa.Column("objectives", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("state", sa.String(), nullable=False),
        sa.Column("progress", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("result", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("started_at", sa.DateTime(), nullable=False),
        sa.Column("given_up_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_plan_previews")),
    )
    with op.batch_alter_table("plan_previews", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_plan_previews_started_at"), ["started_at"], unique=False
        )

    with op.batch_alter_table("assignments", schema=None) as batch_op:
        batch_op.add_column(sa.Column("relief_from", sa.DateTime(), nullable=True))

    with op.batch_alter_table("plan_versions", schema=None) as batch_op:
        batch_op.add_column(sa.Column("objectives", sa.JSON(none_as_null=True), nullable=True))
        batch_op.add_column(sa.Column("proven", sa.JSON(none_as_null=True), nullable=True))
        batch_op.add_column(sa.Column("facts", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("before", sa.JSON(none_as_null=True), nullable=True))
        batch_op.add_column(sa.Column("changed_jobs", sa.Integer(), nullable=True))
        batch_op.add_column(sa.Column("time_off_id", sa.Integer(), nullable=True))
        batch_op.add_column(sa.Column("undone_at", sa.DateTime(), nullable=True))
        batch_op.add_column(sa.Column("undoes", sa.Integer(), nullable=True))
        batch_op.create_foreign_key(
            batch_op.f("fk_plan_versions_time_off_id"),
            "time_off",
            ["time_off_id"],
            ["id"],
            ondelete="SET NULL",
        )
        batch_op.drop_column("plan")
