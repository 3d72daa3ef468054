"""Keep merged customers' names and hired jobs' extras, and take accents out of search keys"""

import unicodedata

import sqlalchemy as sa
from alembic import op

revision = "0022"
down_revision = "0021"

_KEYS = {"orders": ("ref_key", "customer_ref_key"), "assignments": ("hired_plate_key",)}
_ACCENTS = dict.fromkeys(range(0x300, 0x370), "") | str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe"}
)


def upgrade() -> None:
    if op.get_bind().dialect.name == "sqlite":
        # Otherwise the id of a merged customer would go to the next new one.
        with op.batch_alter_table(
            "customers", recreate="always", table_kwargs={"sqlite_autoincrement": True}
        ):
            pass
    op.create_table(
        "former_names",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("customer_id", sa.Integer(), nullable=False),
        sa.Column("former_id", sa.Integer(), nullable=False),
        _refers("former_names", "customer_id", "customers"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_former_names")),
        sa.UniqueConstraint("key", name=op.f("uq_former_names_key")),
    )
    op.create_index("ix_former_names_customer_id", "former_names", ["customer_id"])
    op.create_table(
        "distinct_customers",
        sa.Column("first_id", sa.Integer(), nullable=False),
        sa.Column("second_id", sa.Integer(), nullable=False),
        _refers("distinct_customers", "first_id", "customers"),
        _refers("distinct_customers", "second_id", "customers"),
        sa.PrimaryKeyConstraint("first_id", "second_id", name=op.f("pk_distinct_customers")),
    )
    op.create_table(
        "hire_extras",
        sa.Column("assignment_id", sa.Integer(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("note", sa.String(), nullable=True),
        sa.Column("digest", sa.String(), nullable=False),
        sa.Column("paid", sa.BigInteger(), nullable=False),
        sa.Column("paid_on", sa.Date(), nullable=True),
        _refers("hire_extras", "assignment_id", "assignments"),
        sa.PrimaryKeyConstraint("assignment_id", name=op.f("pk_hire_extras")),
    )
    for table, columns in _KEYS.items():
        for column in columns:
            _drop_accents(table, column)


def _refers(table: str, column: str, target: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [f"{target}.id"], name=op.f(f"fk_{table}_{column}"))


def _drop_accents(table: str, column: str) -> None:
    bind = op.get_bind()
    stored = sa.text(f"SELECT id, {column} FROM {table} WHERE {column} IS NOT NULL")
    changed = [
        {"id": number, "key": plain}
        for number, key in bind.execute(stored).all()
        if (plain := _unaccented(key)) != key
    ]
    if changed:
        bind.execute(sa.text(f"UPDATE {table} SET {column} = :key WHERE id = :id"), changed)


def _unaccented(key: str) -> str:
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", key).translate(_ACCENTS))
