"""Add price requests and quotes"""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.create_table(
        "price_requests",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("company", sa.String(), nullable=True),
        sa.Column("phone", sa.String(), nullable=False),
        sa.Column("email", sa.String(), nullable=True),
        sa.Column("load", sa.String(), nullable=False),
        sa.Column("lift_t", sa.Double(), nullable=True),
        sa.Column("pickup", sa.String(), nullable=True),
        sa.Column("dropoff", sa.String(), nullable=False),
        sa.Column("day", sa.Date(), nullable=True),
        sa.Column("details", sa.String(), nullable=True),
        sa.Column("language", sa.String(), nullable=False),
        sa.Column("digest", sa.String(), nullable=False),
        sa.Column("asked_at", sa.DateTime(), nullable=False),
        sa.Column("state", sa.String(30), nullable=False),
        sa.Column("closed_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_price_requests")),
    )
    with op.batch_alter_table("price_requests", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_price_requests_digest"), ["digest"], unique=False)
        batch_op.create_index(batch_op.f("ix_price_requests_state"), ["state"], unique=False)

    op.create_table(
        "quotations",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("token", sa.String(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("request_id", sa.Integer(), nullable=True),
        sa.Column("customer_id", sa.Integer(), nullable=True),
        sa.Column("form", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("allowed_lorries", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("preferred_lorries", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("barred_drivers", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("times", sa.JSON(), nullable=False),
        sa.Column("start", sa.DateTime(), nullable=False),
        sa.Column("end", sa.DateTime(), nullable=False),
        sa.Column("price", sa.BigInteger(), nullable=False),
        sa.Column("from_rate_cards", sa.Boolean(), nullable=False),
        sa.Column("tax_percent", sa.Double(), nullable=False),
        sa.Column("valid_until", sa.Date(), nullable=False),
        sa.Column("written_at", sa.DateTime(), nullable=False),
        sa.Column("written_by", sa.String(), nullable=True),
        sa.Column("request_key", sa.String(), nullable=True),
        sa.Column("mailed_to", sa.String(), nullable=True),
        sa.Column("mailed_at", sa.DateTime(), nullable=True),
        sa.Column("state", sa.String(30), nullable=False),
        sa.Column("answered_at", sa.DateTime(), nullable=True),
        sa.Column("answered_by", sa.String(), nullable=True),
        sa.Column("recorded_by", sa.String(), nullable=True),
        sa.Column("reason", sa.String(), nullable=True),
        sa.Column("fault", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("order_id", sa.Integer(), nullable=True),
        sa.Column("hire_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(
            ["customer_id"], ["customers.id"], name=op.f("fk_quotations_customer_id")
        ),
        sa.ForeignKeyConstraint(["hire_id"], ["hires.id"], name=op.f("fk_quotations_hire_id")),
        sa.ForeignKeyConstraint(["order_id"], ["orders.id"], name=op.f("fk_quotations_order_id")),
        sa.ForeignKeyConstraint(
            ["request_id"], ["price_requests.id"], name=op.f("fk_quotations_request_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_quotations")),
        sa.UniqueConstraint("request_key", name=op.f("uq_quotations_request_key")),
        sa.UniqueConstraint("token", name=op.f("uq_quotations_token")),
    )
    with op.batch_alter_table("quotations", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_quotations_end"), ["end"], unique=False)
        batch_op.create_index(batch_op.f("ix_quotations_request_id"), ["request_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_quotations_state"), ["state"], unique=False)
