"""The kinds of work that the soak cuts short, and what each must look like when it is whole."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import count
from uuid import uuid4

from sqlalchemy import func, select

from backend import clock
from backend.company import calendar
from backend.database import transaction
from backend.dispatching.holdings import HELD, assignments
from backend.fleet.papers import PaperForm, add_paper
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.models.dispatch import JobEvent
from backend.models.fleet import Paper, TimeOff
from backend.models.hires import Hire
from backend.models.invoices import Invoice
from backend.models.notifications import OutboxMessage
from backend.models.payments import Allocation, Payment
from backend.models.planning import PlanVersion, PublishedDay
from backend.models.sales import Order
from tests.support.bills import invoice
from tests.support.driving import give
from tests.support.firm import SOON, at, event_fields, order_fields

LORRIES = 6
STEPS = ("accepted", "en_route", "on_site", "done")


@dataclass
class Request:
    kind: str
    method: str
    path: str
    options: dict = field(default_factory=dict)
    who: str = "planner"
    key: str | None = None
    """An `Idempotency-Key`."""
    answer: dict | None = None


class Stage:
    """What the works of one company share. Each gets days and names that no other has."""

    def __init__(self, firm):
        self.firm, self.phones, self.tokens = firm, {}, {"planner": firm.token("planner")}
        self._days = (SOON + timedelta(days=number) for number in count())
        self.lorries = [self.lorry(f"L{number}") for number in range(LORRIES)]

    def lorry(self, plate, **figures):
        lorry = self.firm.lorry(plate, **figures)
        self.phones[lorry.driver.code] = self.firm.phone("driver", lorry.driver.code)
        self.tokens[lorry.driver.code] = self.firm.token("driver", lorry.driver.code)
        return lorry

    def day(self, mornings=0, afternoons=0):
        day = next(self._days)
        with transaction():
            for hours in [("08:00", "11:00")] * mornings + [("13:00", "16:00")] * afternoons:
                self.firm.order(*hours, day)
        return day


class Work:
    """Requests that are sent one after another. Making it prepares what they need."""

    repeatable = False
    """Whether a request may be sent again, and must then be done once."""

    def requests(self):
        """Each is made only when the one before has its answer."""
        raise NotImplementedError

    def saved(self):
        """How many of the requests the database shows. It fails if one is there only in part."""
        raise NotImplementedError


def _count(*where):
    return db.session.scalar(select(func.count()).where(*where))


def _rows(table, **columns):
    return db.session.scalars(select(table).filter_by(**columns).order_by(table.id)).all()


def _statuses(day):
    return Counter(db.session.scalars(select(Order.status).filter_by(day=day)))


def _trail(order_id):
    return [entry.message["template"] for entry in _rows(AuditEntry, order_id=order_id)]


def _stage_of(found, *stages):
    assert found in stages, f"Half saved: {found} is none of {stages}"
    return stages.index(found)


class Plan(Work):
    def __init__(self, stage, _number):
        self.day = stage.day(LORRIES + 1, 2)

    def requests(self):
        yield Request("plan", "POST", f"/days/{self.day}/plan")

    def saved(self):
        found = (
            _statuses(self.day),
            len(assignments(HELD, Order.day == self.day)),
            _count(PlanVersion.day == self.day),
            _count(PublishedDay.day == self.day),
        )
        planned = ({"planned": LORRIES + 2, "offered": 1}, LORRIES + 2, 1, 1)
        return _stage_of(found, ({"received": LORRIES + 3}, 0, 0, 0), planned)


class Dispatch(Work):
    repeatable = True

    def __init__(self, stage, _number):
        self.day = stage.day(LORRIES)
        stage.firm.plan(self.day)

    def requests(self):
        yield Request("dispatch", "POST", f"/days/{self.day}/dispatch")

    def saved(self):
        found = _statuses(self.day), _count(OutboxMessage.topic == f"day-{self.day}")
        return _stage_of(found, ({"planned": LORRIES}, 0), ({"dispatched": LORRIES}, LORRIES))


class Import(Work):
    kind, rows = "import", 10

    def __init__(self, stage, _number):
        self.day = stage.day()

    def requests(self):
        day = self.day
        rows = [f"{day}-{n},Acme,{day},08:00,09:00,Sha Tin,Tai Po,24" for n in range(self.rows)]
        sheet = "\n".join(["ref,customer,date,start,end,pickup,dropoff,ton_metres", *rows])
        yield Request(self.kind, "POST", "/sheets/orders", {"files": {"file": ("a.csv", sheet)}})

    def saved(self):
        of_the_day = Order.day == self.day
        found = _count(of_the_day), _count(of_the_day, AuditEntry.order_id == Order.id)
        return _stage_of(found, (0, 0), (self.rows, self.rows))


class LongImport(Import):
    """It is drafted on copies of the tables, and takes the lock only to save the difference."""

    kind, rows = "long-import", 100


class Taps(Work):
    """One driver's. A round has several, since on PostgreSQL they write side by side."""

    repeatable = True

    def __init__(self, job):
        self.order_id, self.driver = job.order_id, job.driver.code
        self.ids = [str(uuid4()) for _ in STEPS]

    @classmethod
    def of_a_day(cls, stage):
        stage.firm.plan(day := stage.day(2))
        return list(map(cls, stage.firm.dispatch(day)))

    def requests(self):
        for step, event_id in zip(STEPS, self.ids, strict=True):
            body = {"json": event_fields(step, id=event_id)}
            yield Request("tap", "POST", f"/jobs/{self.order_id}/events", body, self.driver)

    def saved(self):
        (job,) = assignments(HELD, Order.id == self.order_id)
        kept = db.session.scalars(select(JobEvent.id).filter_by(assignment_id=job.id))
        statuses = enumerate(("dispatched", *STEPS))
        stages = ((status, set(self.ids[:taps])) for taps, status in statuses)
        return _stage_of((job.order.status, set(map(str, kept))), *stages)


class Hold(Work):
    """A cause holds a driver's two dispatched jobs, and is then taken away."""

    def __init__(self, stage, number):
        # Too small for any other work's orders, so no plan depends on whether it is off.
        lorry, self.day = stage.lorry(f"L-small-{number}", ton_metres=5), stage.day()
        hours = [("08:00", "10:00"), ("13:00", "15:00")]
        orders = [stage.firm.order(*span, self.day, ton_metres=3) for span in hours]
        for order in orders:
            give(order, lorry, announce=False)
        stage.firm.plan(self.day)
        stage.firm.dispatch(self.day)
        self.order_ids = [order.id for order in orders]
        self.driver, self.driver_id = lorry.driver.code, lorry.driver_id

    def _cause_stands(self):
        raise NotImplementedError

    def saved(self):
        stands, stages = self._cause_stands(), set()
        for job in assignments(HELD, Order.id.in_(self.order_ids)):
            pushes = _rows(OutboxMessage, topic=f"hold-{job.order_id}")
            found = (
                (stands, job.order.hold_reason is not None, job.on_hold),
                [words for words in _trail(job.order_id) if "on hold" in words],
                [push.payload["title"].replace(job.order.ref, "J") for push in pushes],
            )
            trail = ["Put on hold. {reason}", "No longer on hold."]
            told = [
                "Do not start job J",
                "Job J is no longer on hold. Read it again before you go on.",
            ]
            whole = (((n == 1,) * 3, trail[:n], told[:n]) for n in range(3))
            stages.add(_stage_of(found, *whole))
        return _stage_of(stages, {0}, {1}, {2})


class HoldForLeave(Hold):
    def requests(self):
        span = {
            "start": at("07:00", self.day).isoformat(),
            "end": at("18:00", self.day).isoformat(),
        }
        leave = {"driver": self.driver, "reason": "leave", **span}
        yield (added := Request("hold", "POST", "/time-off", {"json": leave}))
        yield Request("lift", "DELETE", f"/time-off/{added.answer['id']}")

    def _cause_stands(self):
        return _count(TimeOff.driver_id == self.driver_id) > 0


class HoldForPaper(Hold):
    def __init__(self, stage, number):
        super().__init__(stage, number)
        self.paper_id = add_paper(PaperForm(**self._licence(365)), None).id

    def _licence(self, days_left):
        last_day = self.day + timedelta(days=days_left)
        return {"driver": self.driver, "name": "Licence", "valid_until": str(last_day)}

    def requests(self):
        for kind, days_left in (("hold", -1), ("lift", 365)):
            yield Request(
                kind, "PUT", f"/papers/{self.paper_id}", {"json": self._licence(days_left)}
            )

    def _cause_stands(self):
        return db.session.get(Paper, self.paper_id).valid_until < self.day


class Hiring(Work):
    """Three lorries are booked for three days, and then cancelled from the second."""

    repeatable = True

    def __init__(self, stage, _number):
        self.days = [stage.day() for _ in range(3)]

    def requests(self):
        hire = {
            "order": order_fields(day=self.days[0]),
            "lorries": 3,
            "last_day": str(self.days[2]),
        }
        yield (booked := Request("hire", "POST", "/hires", {"json": hire}, key=str(uuid4())))
        rest = {"json": {"from_day": str(self.days[1])}}
        yield Request("cancel", "POST", f"/hires/{booked.answer['id']}/cancel", rest)

    def saved(self):
        assert _count(Hire.id.not_in(select(Order.hire_id).where(Order.hire_id > 0))) == 0
        orders = [order for day in self.days for order in _rows(Order, day=day)]
        found = (
            len({order.hire_id for order in orders}),
            [
                (order.day, order.hire_lorry, order.status, len(_trail(order.id)))
                for order in orders
            ],
        )
        booked = [(day, lorry, "received", 1) for day in self.days for lorry in (1, 2, 3)]
        cancelled = booked[:3] + [(day, lorry, "cancelled", 2) for day, lorry, *_ in booked[3:]]
        return _stage_of(found, (0, []), (1, booked), (1, cancelled))


class Payments(Work):
    """Three invoices of 2,000 are paid in parts that straddle them, with 500 left as credit."""

    repeatable = True
    AMOUNTS = (2500, 2500, 1500)
    # Each as the payment, the invoice and the amount.
    SHARES = ((0, 0, 2000), (0, 1, 500), (1, 1, 1500), (1, 2, 1000), (2, 2, 1000))

    def __init__(self, stage, number):
        firm, self.customer = stage.firm, f"Payer {number}"
        self.customer_id, today = firm.customer(self.customer).id, calendar.today()
        for back in (3, 2, 1):
            day = today - timedelta(days=3 * number + back + 1)
            clock.set_to(at("08:00", day))
            order = firm.order(day=day, customer=self.customer, agreed_price="2000")
            give(order, stage.lorries[0])
            firm.plan(day)
            firm.dispatch(day)
            for step, time in (("on_site", "09:00"), ("done", "12:00")):
                clock.set_to(at(time, day))
                firm.tap(order, step)
            clock.set_to(None)
            invoice(self.customer, first_day=day, last_day=day)

    def requests(self):
        for amount in self.AMOUNTS:
            body = {"json": {"customer_id": self.customer_id, "amount": amount}}
            yield Request("payment", "POST", "/payments", body, key=str(uuid4()))

    def saved(self):
        payments = _rows(Payment, customer_id=self.customer_id)
        invoices = _rows(Invoice, customer_id=self.customer_id)
        said = [entry.message for entry in _rows(AuditEntry, order_id=None, by="planner")]
        found = (
            [(payment.amount, payment.unallocated) for payment in payments],
            [
                (place, invoices.index(share.invoice), share.amount)
                for place, payment in enumerate(payments)
                for share in _rows(Allocation, payment_id=payment.id)
            ],
            [(bill.balance, bill.paid_on is not None) for bill in invoices],
            sum(message.get("values", {}).get("customer") == self.customer for message in said),
        )
        return _stage_of(found, *map(self._books_after, range(len(self.AMOUNTS) + 1)))

    def _books_after(self, paid):
        shares = [share for share in self.SHARES if share[0] < paid]
        owed = [2000 - sum(amount for _, to, amount in shares if to == bill) for bill in range(3)]
        payments = list(zip(self.AMOUNTS, (0, 0, 500), strict=True))[:paid]
        return payments, shares, [(balance, balance == 0) for balance in owed], paid


def works_of_round(stage, number):
    hold = (HoldForLeave, HoldForPaper)[number % 2]
    kinds = (Plan, Dispatch, Import, LongImport, hold, Hiring, Payments)
    return [*(kind(stage, number) for kind in kinds), *Taps.of_a_day(stage)]
