"""Booking and changing hires through the routes."""

from datetime import timedelta

from backend.dispatching.holdings import holding
from backend.models.base import db
from backend.models.sales import Order
from tests.support.firm import DAY, at, order_fields

WEEK = MON, TUE, WED, THU, FRI = [DAY + timedelta(n) for n in range(5)]


def window(first, last, day=DAY):
    return {"earliest_start": at(first, day).isoformat(), "latest_start": at(last, day).isoformat()}


def hire_fields(order=None, last_day=FRI, **terms):
    return {"order": order or order_fields(), "last_day": str(last_day), **terms}


def plates(orders):
    """Of each order's lorry, or else its status."""
    return [job.plate if (job := holding(o)) and job.plate else o.status.value for o in orders]


class Booked:
    def __init__(self, client, order=None, **terms):
        answer = client.post("/api/v1/hires", json=hire_fields(order, **terms))
        assert answer.status_code == 201, answer.text
        self.client, self.id = client, answer.json["id"]

    def read(self):
        return self.client.get(f"/api/v1/hires/{self.id}").json

    @property
    def orders(self):
        """Those that are not cancelled."""
        live = (one for one in self.read()["orders"] if one["status"] != "cancelled")
        return [db.session.get(Order, one["id"]) for one in live]

    def starts(self):
        """As day of the month and time."""
        live = (one for one in self.read()["orders"] if one["status"] != "cancelled")
        return [one["start"][8:16] for one in live]

    def post(self, verb, client=None, **body):
        body = {name: str(v) if name.endswith("_day") else v for name, v in body.items()}
        return (client or self.client).post(f"/api/v1/hires/{self.id}/{verb}", json=body)

    def do(self, verb, **body):
        answer = self.post(verb, **body)
        assert answer.status_code == 200, answer.text
        return answer.json
