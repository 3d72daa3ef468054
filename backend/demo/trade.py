"""The demo's customers, and the orders that they place."""

from datetime import date, datetime, time, timedelta
from random import Random
from typing import Any

from backend.company import calendar
from backend.company.hong_kong import DISTRICTS
from backend.demo.fleet import made_up_name, made_up_phone
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.models.sales import Customer, Order
from backend.spelling import match_key
from scheduler_engine import Message

_NAMES = ("Jade Peak", "Silver Carp", "Bauhinia Bay", "Red Junk", "Pearl Gate", "Banyan Hill")
# The end of a customer's name, then its load, the tonnes to lift and the metres to reach.
_TRADES = (
    ("Steel", "steel", (2, 2.5, 3, 4, 5), (5, 6, 8)),
    ("Builders", "site office", (2, 2.5, 3), (4, 5, 6)),
    ("Engineering", "machinery", (3, 4, 6, 8, 11), (4, 6, 8, 12)),
    ("Glazing", "glass", (1, 1.5, 2), (6, 8, 10)),
    ("Logistics", "container", (4, 5, 7), (4, 5, 6)),
)
_STREETS = ("Kiln", "Lantern", "Old Pier", "Sampan", "Orchid", "Salt Pan", "Tin Smith")
_NOTES = ("Call 15 minutes before you arrive.", "Hard hat and site pass needed.", "Use gate 2.")
_START_HOURS = (7, 8, 8, 8, 8.5, 9, 9, 10, 13, 13, 13.5, 14, 14, 15)


class Trade:
    """Each customer has a usual job, which is what lets a driver become its usual driver."""

    def __init__(self, random: Random) -> None:
        self._random = random
        self._habits: list[dict[str, Any]] = []
        self._taken: dict[date, int] = {}
        for first in _NAMES:
            for last, nature, lifts, radii in _TRADES:
                number, name = len(self._habits), f"{first} {last}"
                customer = Customer(
                    name=name, key=match_key(name), phone=made_up_phone(300 + number)
                )
                customer.address = self._address()
                db.session.add(customer)
                lift_t = random.choice(lifts)
                self._habits.append(
                    {
                        "customer": customer,
                        "nature": nature,
                        "lift_t": lift_t,
                        "radius_m": random.choice(radii),
                        "payload_t": min(11, lift_t * random.choice((1, 2))),
                        "pickup": random.choice(DISTRICTS[8:13]).name,
                        "pickup_address": self._address(),
                        "dropoff": random.choice(DISTRICTS[:-1]).name,
                        "dropoff_address": self._address(),
                        "site_contact": made_up_name(40 + number),
                        "site_phone": made_up_phone(400 + number),
                    }
                )

    def orders_on(self, day: date, count: int) -> list[Order]:
        hours = sorted(self._random.choices(_START_HOURS, k=count))
        starts = [calendar.at(day, time(int(hour), int(hour % 1 * 60))) for hour in hours]
        return _taken([self._order_at(start) for start in starts])

    def order_at(self, start: datetime) -> Order:
        return _taken([self._order_at(start)])[0]

    def lift_only_at(self, start: datetime) -> Order:
        """A piece that no lorry could carry, but that the larger cranes can lift."""
        order = self.order_at(start)
        order.lift_only, order.nature = True, "transformer"
        order.lift_t, order.radius_m, order.payload_t = 16, 3, None
        order.pickup, order.pickup_address = order.dropoff, order.dropoff_address
        return order

    def _order_at(self, start: datetime) -> Order:
        random, day = self._random, calendar.day_of(start)
        self._taken[day] = self._taken.get(day, 0) + 1
        habit = random.choice(self._habits)
        if random.random() < 0.25:
            elsewhere = random.choice(DISTRICTS).name
            habit = habit | {"dropoff": elsewhere, "dropoff_address": self._address()}
        order = Order(
            ref=f"{day:%y%m%d}-{self._taken[day]:03}",
            day=day,
            start=start,
            end=start + timedelta(hours=random.choice((3, 3, 4, 4, 4, 5, 8))),
            notes=random.choice(_NOTES) if random.random() < 0.4 else None,
            created_at=calendar.at(min(day, calendar.today()) - timedelta(days=2), time(11)),
            **habit,
        )
        db.session.add(order)
        return order

    def _address(self) -> str:
        return f"{self._random.randint(1, 180)} {self._random.choice(_STREETS)} Road"


def _taken(orders: list[Order]) -> list[Order]:
    db.session.flush()
    said = Message("Order taken.").to_json()
    db.session.add_all(
        AuditEntry(order_id=order.id, at=order.created_at, by="sales", message=said)
        for order in orders
    )
    return orders
