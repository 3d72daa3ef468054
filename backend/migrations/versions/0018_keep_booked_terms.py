"""Keep money in thousandths, and give each order the terms that it now has"""

import hashlib
import json
from collections import defaultdict
from decimal import Decimal
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"

_MONEY = {
    "assignments": ("hired_price",),
    "invoiced_jobs": ("net",),
    "invoices": ("net", "total", "credited", "paid"),
    "offers": ("price",),
    "orders": ("agreed_price",),
    "quotations": ("price",),
    "rate_cards": ("hourly_rate", "overtime_rate", "cancellation_fee"),
    "subcontractor_prices": ("price",),
}
_STANDARD = sa.text("customer_id IS NULL")
_RULES = {
    "night_from": "22:00:00",
    "night_until": "06:00:00",
    "sundays_are_holidays": False,
    "step_minutes": 15,
    "early_minutes": 30,
}


def upgrade() -> None:
    for table, names in _MONEY.items():
        op.execute(f"UPDATE {table} SET " + ", ".join(f"{name} = {name} * 10" for name in names))
    terms = op.create_table(
        "booked_terms",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("digest", sa.String(), nullable=False),
        sa.Column("tariff", sa.JSON(none_as_null=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_booked_terms")),
        sa.UniqueConstraint("digest", name=op.f("uq_booked_terms_digest")),
    )
    for table in ("orders", "quotations"):
        with op.batch_alter_table(table) as batch_op:
            batch_op.add_column(sa.Column("terms_id", sa.Integer(), nullable=True))
            batch_op.add_column(sa.Column("old_currency", sa.String(), nullable=True))
            batch_op.create_foreign_key(
                batch_op.f(f"fk_{table}_terms_id"), "booked_terms", ["terms_id"], ["id"]
            )
    for table in ("assignments", "offers"):
        op.add_column(table, sa.Column("old_currency", sa.String(), nullable=True))
    op.add_column("orders", sa.Column("kept_fee", sa.BigInteger(), nullable=True))
    op.add_column("billing_corrections", sa.Column("waiting_minutes", sa.Integer(), nullable=True))
    op.add_column("customers", sa.Column("credit_limit", sa.BigInteger(), nullable=True))
    op.add_column(
        "invoices", sa.Column("decimals", sa.Integer(), server_default="2", nullable=False)
    )
    odd = sa.text("(unlikely_time OR type = 'ticket')")
    op.create_index(
        "ix_odd_events", "job_events", ["assignment_id"], sqlite_where=odd, postgresql_where=odd
    )
    _keep_terms(terms)
    _mark_old_currencies()
    _widen_rate_cards()


def _widen_rate_cards() -> None:
    op.drop_index("uq_standard_class", table_name="rate_cards")
    with op.batch_alter_table("rate_cards") as batch_op:
        batch_op.add_column(
            sa.Column("starts_on", sa.Date(), server_default="2000-01-01", nullable=False)
        )
        for name in ("half_day_rate", "day_rate", "waiting_rate"):
            batch_op.add_column(sa.Column(name, sa.BigInteger(), nullable=True))
        batch_op.drop_constraint(batch_op.f("uq_rate_cards_customer_id_ton_metres"), type_="unique")
        batch_op.create_unique_constraint(
            batch_op.f("uq_rate_cards_customer_id_ton_metres_starts_on"),
            ["customer_id", "ton_metres", "starts_on"],
        )
    op.create_index(
        "uq_standard_class",
        "rate_cards",
        ["ton_metres", "starts_on"],
        unique=True,
        sqlite_where=_STANDARD,
        postgresql_where=_STANDARD,
    )


def _keep_terms(terms: sa.Table) -> None:
    """Prices were rounded to two decimals in any currency, and so these stay."""
    bind = op.get_bind()
    cards = bind.execute(sa.text("SELECT * FROM rate_cards")).all()
    stored = _setting("billing")
    rules = {name: stored.get(name, usual) for name, usual in _RULES.items()}
    holidays = sorted(map(str, bind.scalars(sa.text("SELECT day FROM holidays"))))
    orders = "SELECT id, customer_id, ton_metres, lift_t, radius_m, agreed_price FROM orders"
    on_card = defaultdict(list)
    for order in bind.execute(sa.text(orders)).all():
        if card := _card_of(order, cards):
            on_card[card].append(order.id)
    give = sa.text("UPDATE orders SET terms_id = :terms WHERE id IN :ids")
    give = give.bindparams(sa.bindparam("ids", expanding=True))
    numbers: dict[str, int] = {}
    for card, ids in on_card.items():
        tariff = {"card": _rates(card), "holidays": holidays, "decimals": 2, **rules}
        digest = hashlib.sha256(json.dumps(tariff, sort_keys=True).encode()).hexdigest()
        if digest not in numbers:
            added = terms.insert().values(digest=digest, tariff=tariff).returning(terms.c.id)
            numbers[digest] = bind.execute(added).scalar_one()
        for first in range(0, len(ids), 500):
            bind.execute(give, {"terms": numbers[digest], "ids": ids[first : first + 500]})


def _card_of(order: Any, cards: Any) -> Any:
    def exact(figure: float | None) -> Decimal:
        return Decimal(str(figure or 0))

    lifted = exact(order.lift_t) * max(exact(2), exact(order.radius_m))
    need = float(max(exact(order.ton_metres), lifted))
    usable = [
        card for owner in (order.customer_id, None) for card in cards if card.customer_id == owner
    ]
    if enough := [card for card in usable if card.ton_metres >= need]:
        return min(enough, key=lambda card: card.ton_metres)
    if order.agreed_price is None:
        return None
    return max(usable, key=lambda card: card.ton_metres, default=None)


def _rates(card: Any) -> dict[str, Any]:
    rates = {name: value for name, value in card._mapping.items() if not name.endswith("id")}
    for name in _MONEY["rate_cards"]:
        if rates[name] is not None:
            rates[name] = str(Decimal(rates[name] // 10).scaleb(-2))
    return rates


def _mark_old_currencies() -> None:
    invoiced_in = (
        "SELECT currency FROM invoices JOIN invoiced_jobs ON invoice_id = invoices.id "
        "WHERE standing AND order_id = orders.id AND currency <> :now"
    )
    marking = sa.text(
        f"UPDATE orders SET old_currency = ({invoiced_in}) WHERE id IN ("
        "SELECT order_id FROM invoices JOIN invoiced_jobs ON invoice_id = invoices.id "
        "WHERE standing AND currency <> :now)"
    )
    op.get_bind().execute(marking, {"now": _setting("company").get("currency", "HKD")})
    for table in ("assignments", "offers"):
        op.execute(
            f"UPDATE {table} SET old_currency ="
            " (SELECT old_currency FROM orders WHERE id = order_id)"
            " WHERE order_id IN (SELECT id FROM orders WHERE old_currency IS NOT NULL)"
        )


def _setting(key: str) -> dict[str, Any]:
    settings = sa.table("settings", sa.column("key"), sa.column("value", sa.JSON))
    return op.get_bind().scalar(sa.select(settings.c.value).where(settings.c.key == key)) or {}
