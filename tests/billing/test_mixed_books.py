"""Seeded mixes of all that a firm does to its books, through the routes that its screens use.

CLOE_TEST_SEEDS=200 runs more of them.
"""

import os
from collections import Counter, defaultdict
from datetime import timedelta
from decimal import Decimal
from random import Random

import pytest

from backend import clock
from backend.billing.allocations import credit_of
from backend.billing.prices import booked_prices
from backend.billing.unbilled import unbilled_jobs
from backend.company import calendar
from backend.models.base import db
from backend.models.invoices import Invoice
from backend.models.payments import Payment
from backend.models.sales import Order
from tests.support.bills import CARD, finished, rate_card
from tests.support.firm import DAY, at, order_fields

SEEDS = range(int(os.environ.get("CLOE_TEST_SEEDS", 2)))
EVER = {"first_day": "2027-01-01", "last_day": "2028-12-31"}
# What may happen to a document after it is issued.
LIVE = {
    *("state", "credited", "paid", "paid_on", "balance", "payment_reference", "credit_notes"),
    *("customer_id", "customer_now"),
}


class Books:
    """Keeps its own account of the money, from nothing but what it sent and was issued."""

    def __init__(self, firm, seed):
        self.firm, self.random, self.client = firm, Random(seed), firm.client("planner")
        self.customers = {firm.customer(f"Customer {n}").id: f"Customer {n}" for n in range(4)}
        self.day, self.cards = DAY, [rate_card(tax_percent=7.7).id, rate_card(ton_metres=110).id]
        self.documents, self.payments, self.prices = {}, {}, {}
        self.owed = defaultdict(Decimal)
        self.merged_into = {}
        # What all customers owed at the end of each day. Only a mistake's reversal changes it.
        self.closed = {}
        self.done = Counter()

    def call(self, method, path, **body):
        """None where it is refused, which must then change nothing."""
        answer = self.client.open(f"/api/v1{path}", method=method, json=body or None)
        assert answer.status_code < 500, answer.text
        return (answer.json if answer.data else {}) if answer.status_code < 300 else None

    def get(self, path, **query):
        answer = self.client.get(f"/api/v1{path}", query_string=query)
        assert answer.status_code == 200, answer.text
        return answer.json

    def pick(self, among):
        return self.random.choice(sorted(among)) if among else 999_999

    def amount(self, most):
        return str(Decimal(self.random.randint(1, most * 100)) / 100)

    def job(self):
        size = self.random.choice((16, 24, 50))
        return {"customer": self.customers[self.pick(self.customers)], "ton_metres": size}

    def book(self):
        day = DAY + timedelta(days=self.random.randint(200, 205))
        return self.call("POST", "/orders", **order_fields(day=day, **self.job()))

    def work(self):
        self.day += timedelta(days=1)
        end = self.random.choice(("11:00", "14:10", "23:25"))
        toll = [{"kind": "toll", "amount": self.amount(90)}] if self.random.random() < 0.3 else None
        return finished(self.firm, "09:00", end, self.day, extras=toll, **self.job())

    def cancel_late(self):
        order = self.call(
            "POST", "/orders", **order_fields("23:40", "23:55", self.day, **self.job())
        )
        return self.call("POST", f"/orders/{order['id']}/cancel")

    def change_rates(self):
        card = CARD | {"hourly_rate": self.amount(900), "cancellation_fee": self.amount(2000)}
        card |= {"tax_percent": self.random.choice((0, 7.7, 20))}
        way = self.random.randrange(4)
        if way == 0:
            return self.call("PUT", f"/rate-cards/{self.cards[0]}", **card)
        if way == 1:
            day = DAY + timedelta(days=self.random.choice((2, 5, 201, 203)))
            return self.call("PUT", "/holidays", day=str(day), name="Feast")
        if way == 2 and self.cards[2:]:
            return self.call("DELETE", f"/rate-cards/{self.cards.pop()}")
        card |= {"customer_id": self.pick(self.customers), "ton_metres": 50}
        if added := self.call("POST", "/rate-cards", **card):
            self.cards.append(added["id"])
        return added

    def reprice(self):
        rows = self.get("/repricing")["orders"][:2]
        if rows and (
            done := self.call("POST", "/repricing", order_ids=[r["order_id"] for r in rows])
        ):
            for row in rows:
                self.prices.pop(("booked", row["order_id"]), None)
                self.prices["to bill" if row["closed"] else "booked", row["order_id"]] = Decimal(
                    row["after"]
                )
            return done
        return None

    def adjust(self):
        number = self.pick([job.order_id for job in unbilled_jobs()])
        extras = [{"amount": self.random.choice(("-", "")) + self.amount(100)}]
        if job := self.call("PUT", f"/unbilled-jobs/{number}", extras=extras):
            self.prices["to bill", number] = Decimal(job["net"])
        return job

    def invoice(self):
        customer = self.pick({job.customer_id for job in unbilled_jobs()})
        if issued := self.call(
            "POST",
            "/invoices",
            customer_id=customer,
            carry_payments=self.random.random() < 0.5,
            **EVER,
        ):
            for job in issued["jobs"]:
                assert Decimal(job["net"]) == self.prices["to bill", job["order_id"]]
        return self.file(issued)

    def credit(self):
        number = self.pick([n for n, kept in self.documents.items() if kept["kind"] == "invoice"])
        jobs = [job["order_id"] for job in self.documents.get(number, {}).get("jobs", ())]
        some = {"order_ids": [self.pick(jobs)], "bill_again": self.random.random() < 0.7}
        return self.file(
            self.call("POST", f"/invoices/{number}/credit-notes", reason="Wrong", **some)
        )

    def file(self, document):
        if document:
            self.documents[document["id"]] = frozen(document)
            self.owed[document["customer_id"]] += Decimal(document["total"])
        return document

    def pay(self, path="/payments", sign=1):
        customer, amount = self.pick(self.customers), self.amount(4000 if sign > 0 else 300)
        if paid := self.call("POST", path, customer_id=customer, amount=amount):
            self.payments[paid["id"]] = customer, sign * Decimal(amount)
            self.owed[customer] -= sign * Decimal(amount)
        return paid

    def refund(self):
        return self.pay("/refunds", -1)

    def reverse(self, mistake=False):
        number = self.pick(self.payments)
        if done := self.call("POST", f"/payments/{number}/reverse", reason="No", mistake=mistake):
            customer, amount = self.payments.pop(number)
            for day in self.closed:
                if mistake and str(day) >= done["paid_on"]:
                    self.closed[day] += amount
            while customer in self.merged_into:
                customer = self.merged_into[customer]
            self.owed[customer] += amount
        return done

    def reverse_mistake(self):
        return self.reverse(mistake=True)

    def use_credit(self):
        return self.call("POST", f"/accounts/{self.pick(self.customers)}/use-credit")

    def mark_paid(self):
        if not (invoice := db.session.get(Invoice, self.pick(self.documents))):
            return None
        customer, balance = invoice.customer_id, invoice.balance
        if done := self.call("PUT", f"/invoices/{invoice.id}/payment", reference="Cash"):
            self.owed[customer] -= balance
        return done

    def merge(self):
        if len(self.customers) == 2:
            return None
        twin, kept = self.random.sample(sorted(self.customers), 2)
        theirs = {order.id for order in db.session.query(Order).filter_by(customer_id=twin)}
        assert self.call("POST", f"/customers/{twin}/merge", into=kept) is not None
        del self.customers[twin]
        self.merged_into[twin] = kept
        self.owed[kept] += self.owed.pop(twin, 0)
        # Its work takes the kept customer's rates.
        self.prices = {key: price for key, price in self.prices.items() if key[1] not in theirs}
        return True

    def check(self):
        coming = db.session.query(Order).filter(Order.day > DAY + timedelta(days=199))
        now = {("booked", number): net for number, net in booked_prices(coming).items()}
        now |= {("to bill", job.order_id): job.net for job in unbilled_jobs()}
        assert {key: self.prices.setdefault(key, net) for key, net in now.items()} == now
        for customer in self.customers:
            [account] = self.get(f"/accounts/{customer}/statement", **EVER)["accounts"]
            assert Decimal(account["closing"]) == self.owed[customer]
            assert (
                sum(Decimal(entry["amount"]) for entry in account["entries"]) == self.owed[customer]
            )
            invoices = db.session.query(Invoice).filter_by(customer_id=customer)
            balances = sum(invoice.balance for invoice in invoices)
            assert balances - credit_of(customer, "HKD") == self.owed[customer]
        for number, issued in self.documents.items():
            assert frozen(self.get(f"/invoices/{number}")) == issued
        self.closed[calendar.today()] = sum(self.owed.values())

    def check_the_past(self):
        for day, owed in self.closed.items():
            totals = self.get("/accounts", date=day)["totals"]
            assert sum(Decimal(total["balance"]) for total in totals) == owed
            for payment in db.session.query(Payment).filter_by(mistake=True):
                assert sum(row.amount for row in payment.allocations if row.day <= day) == 0


def frozen(document):
    jobs = [job | {"standing": None} for job in document["jobs"]]
    return {name: value for name, value in document.items() if name not in LIVE} | {"jobs": jobs}


STEPS = {
    **{"work": 9, "book": 3, "cancel_late": 2, "change_rates": 6, "reprice": 2, "adjust": 2},
    **{"invoice": 6, "credit": 3, "pay": 5, "mark_paid": 2, "refund": 2, "reverse": 2, "merge": 2},
    **{"reverse_mistake": 2, "use_credit": 2},
}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_statement_always_adds_up_and_nothing_agreed_or_issued_changes(firm, seed):
    books = Books(firm, seed)
    steps = list(Counter(STEPS).elements())
    books.random.shuffle(steps)
    for step in ("work", "work", "invoice", *steps):
        books.done[step] += getattr(books, step)() is not None
        clock.set_to(at("23:30", books.day))
        books.check()
    books.check_the_past()
    assert all(books.done[step] for step in ("invoice", "change_rates", "pay", "merge")), books.done
