"""Add hires, sites and windows"""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.create_table(
        "hires",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("weekdays", sa.JSON(), nullable=False),
        sa.Column("same_crew", sa.Boolean(), nullable=False),
        sa.Column("together", sa.Boolean(), nullable=False),
        sa.Column("request_key", sa.String(), nullable=True),
        sa.Column("request_digest", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_hires")),
        sa.UniqueConstraint("request_key", name=op.f("uq_hires_request_key")),
    )
    op.create_table(
        "sites",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("customer_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("zone", sa.String(), nullable=False),
        sa.Column("address", sa.String(), nullable=True),
        sa.Column("latitude", sa.Double(), nullable=True),
        sa.Column("longitude", sa.Double(), nullable=True),
        sa.Column("contact", sa.String(), nullable=True),
        sa.Column("phone", sa.String(), nullable=True),
        sa.Column("entry_notes", sa.String(), nullable=True),
        sa.Column("max_gvw_t", sa.Double(), nullable=True),
        sa.Column("allowed_lorries", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("barred_drivers", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["customer_id"], ["customers.id"], name=op.f("fk_sites_customer_id")
        ),
        sa.ForeignKeyConstraint(
            ["zone"], ["zones.name"], name=op.f("fk_sites_zone"), onupdate="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_sites")),
        sa.UniqueConstraint("customer_id", "key", name=op.f("uq_sites_customer_id_key")),
    )
    op.add_column(
        "assignments", sa.Column("told_alone", sa.Boolean(), server_default="0", nullable=False)
    )
    op.add_column("change_requests", sa.Column("step", sa.String(), nullable=True))

    with op.batch_alter_table("invoiced_jobs", schema=None) as batch_op:
        batch_op.add_column(sa.Column("customer_ref", sa.String(), nullable=True))

    with op.batch_alter_table("orders", schema=None) as batch_op:
        batch_op.add_column(sa.Column("earliest_start", sa.DateTime(), nullable=True))
        batch_op.add_column(sa.Column("latest_start", sa.DateTime(), nullable=True))
        batch_op.add_column(sa.Column("asked_start", sa.DateTime(), nullable=True))
        batch_op.add_column(
            sa.Column("time_told", sa.Boolean(), server_default="0", nullable=False)
        )
        batch_op.add_column(sa.Column("pickup_site_id", sa.Integer(), nullable=True))
        batch_op.add_column(sa.Column("dropoff_site_id", sa.Integer(), nullable=True))
        batch_op.add_column(sa.Column("waypoints", sa.JSON(), server_default="[]", nullable=False))
        batch_op.add_column(sa.Column("customer_ref", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("agreed_price", sa.BigInteger(), nullable=True))
        batch_op.add_column(sa.Column("hire_id", sa.Integer(), nullable=True))
        batch_op.add_column(sa.Column("hire_lorry", sa.Integer(), nullable=True))
        batch_op.add_column(sa.Column("hire_day", sa.Date(), nullable=True))
        batch_op.add_column(
            sa.Column("own_fields", sa.JSON(none_as_null=True), server_default="[]", nullable=False)
        )
        batch_op.add_column(
            sa.Column("self_service", sa.Boolean(), server_default="0", nullable=False)
        )
        batch_op.add_column(
            sa.Column(
                "customer_ref_key",
                sa.String().with_variant(sa.String(collation="C"), "postgresql"),
                nullable=True,
            )
        )
        batch_op.create_index(
            batch_op.f("ix_orders_customer_ref_key_id"), ["customer_ref_key", "id"], unique=False
        )
        batch_op.create_index(batch_op.f("ix_orders_hire_id"), ["hire_id"], unique=False)
        batch_op.create_foreign_key(
            batch_op.f("fk_orders_pickup_site_id"), "sites", ["pickup_site_id"], ["id"]
        )
        batch_op.create_foreign_key(batch_op.f("fk_orders_hire_id"), "hires", ["hire_id"], ["id"])
        batch_op.create_foreign_key(
            batch_op.f("fk_orders_dropoff_site_id"), "sites", ["dropoff_site_id"], ["id"]
        )

    with op.batch_alter_table("zones", schema=None) as batch_op:
        batch_op.add_column(sa.Column("other_names", sa.JSON(none_as_null=True), nullable=True))
