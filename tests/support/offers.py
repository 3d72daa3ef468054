"""A pool of subcontractors, and short ways to ask what became of an order's offers."""

from datetime import timedelta

from backend import clock
from backend.company.alerts import open_alerts
from backend.subcontracting.answers import AnswerForm, answer_offer
from backend.subcontracting.due import run_due
from backend.subcontracting.excess import send_out
from backend.subcontracting.lookup import live_offer, offers_of
from scheduler_engine import Message

PRICES = {
    "Sub A": ((24, 2400), (50, 3900)),
    "Sub B": ((24, 2600), (50, 3700), (110, 7800)),
    "Sub C": ((32, 3000), (70, 5400), (140, 9800)),
}


def add_pool(firm):
    """A job of 24 t·m goes to A, B, C; one of 50 t·m to B, A, C."""
    return {name: firm.subcontractor(name, prices) for name, prices in PRICES.items()}


def excess_order(firm, *times, **fields):
    order = firm.order(*times, **fields)
    send_out(order, Message("Every lorry is busy."), None)
    return order


def answer(order, accept, **more):
    offer = live_offer(order)
    answer_offer(offer, AnswerForm(accept=accept, **more), None)
    return offer


def history(order):
    return [(offer.subcontractor.name, offer.outcome) for offer in offers_of(order)]


def wait(minutes):
    clock.set_to(clock.now() + timedelta(minutes=minutes))
    run_due()


def alerts(kind):
    return [str(Message.from_json(alert.message)) for alert in open_alerts() if alert.kind == kind]
