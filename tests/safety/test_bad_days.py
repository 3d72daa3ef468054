"""Seeded days of mishaps, with every holder's phone checked after each one.

CLOE_TEST_SEEDS=100 tries more than the usual few.
"""

import os
from collections import Counter
from datetime import timedelta

import pytest
from sqlalchemy import select

from backend import clock
from backend.models.base import db
from backend.models.notifications import OutboxMessage
from tests.safety.checker import Facts, when
from tests.safety.mishaps import HIRED_CLASS, ROLES, Mishaps

STEPS = 70
WARNINGS = ("Do not start job {ref}", "Stop lifting: job {ref}")


class Inspector:
    def __init__(self, firm, mishaps):
        self.mishaps, self.office = mishaps, mishaps.office
        phones = {name: firm.phone(role, name) for name, role in ROLES.items()}
        phones["planner"] = firm.phone("planner")
        self.owners = {phone.subscription["endpoint"]: name for name, phone in phones.items()}
        self.jobs, self.last_message, self.seen = {}, 0, Counter()

    def inspect(self):
        facts, queued, before = self.facts(), self.newly_queued(), self.jobs
        orders = {order["id"]: order for order in self.mishaps.orders()}
        self.jobs = {
            (name, job["id"], job["plate"]): job
            for name, app in self.mishaps.apps.items()
            for job in app.do("GET", "/my/schedule")["jobs"]
            if job["held"] and job["status"] not in ("done", "declined")
        }
        for key, job in self.jobs.items():
            order = orders[job["id"]]
            assert job["hold"] == order["hold"]
            self.check_hold(facts, order)
            self.check_told(job, before.get(key), queued[key[0]], queued["planner"])
        for offer in self.mishaps.apps["Sub A"].items("/my/offers"):
            span = max(when(offer["start"]), clock.now()), when(offer["end"])
            assert not facts.is_stopped(*span), f"{offer['ref']} is on offer in a stop"

    def check_hold(self, facts, order):
        now, start, end = clock.now(), when(order["start"]), when(order["end"])
        if now < end and (faults := facts.faults(order, HIRED_CLASS, max(start, now), end)):
            assert order["hold"], f"{order['ref']} is shown with no hold, and breaks {faults}"
            self.seen.update(faults if len(faults) == 1 else ())
        if order["hold"]:
            cause = facts.faults(order, HIRED_CLASS, now, max(end, now + timedelta(minutes=1)))
            assert cause or facts.has_lost_its_driver(order), f"{order['ref']} is held for nothing"

    def check_told(self, job, was, to_holder, to_planner):
        ref, hold, earlier = job["ref"], job["hold"], was and was["hold"]
        if hold and earlier and not was["sent"]:
            # A step of many requests may lift one hold, and so send the job, before the next.
            lifted = any(f"{ref} is no longer on hold" in title for title in to_holder)
            assert lifted or not job["sent"], f"{ref} was sent while on hold"
        elif hold and was:
            assert job["sent"] == was["sent"], f"{ref} was sent as it went on hold"
        if hold and hold["reason"] != (earlier and earlier["reason"]):
            assert {text.format(ref=ref) for text in WARNINGS} & set(to_holder), f"{ref}: untold"
            assert any("on hold" in title for title in to_planner), f"{ref}: no planner was told"
            assert hold["acknowledged"] is False
            self.seen["holds"] += 1
        if earlier and not hold:
            assert any(ref in title for title in to_holder), f"{ref} was lifted in silence"
            self.seen["lifted"] += 1

    def facts(self):
        lists = map(
            self.office.items, ("/lorries", "/drivers", "/papers", "/time-off", "/customers")
        )
        unsafe = {one["lorry"]["plate"] for one in self.mishaps.open_defects() if one["unsafe"]}
        required = self.office.do("GET", "/required-papers")
        names = [entry["name"] for entry in required["items"] if required["missing_holds_jobs"]]
        return Facts(*lists, unsafe, names)

    def newly_queued(self):
        """The titles of the pushes queued since the last call, by whom they go to."""
        queued = {name: [] for name in self.owners.values()}
        newer = select(OutboxMessage).where(OutboxMessage.id > self.last_message)
        for message in db.session.scalars(newer.order_by(OutboxMessage.id)):
            queued[self.owners[message.subscription.endpoint]].append(message.payload["title"])
            self.last_message = message.id
        return queued


@pytest.mark.parametrize("seed", range(int(os.environ.get("CLOE_TEST_SEEDS", "4"))))
def test_no_holder_is_shown_an_unsafe_job_and_no_hold_goes_untold(firm, seed):
    mishaps = Mishaps(firm, seed)
    inspector = Inspector(firm, mishaps)
    inspector.inspect()
    for number in range(STEPS):
        # Shown by pytest on a failure.
        print(number, mishaps.step(), clock.now())
        inspector.inspect()
    print("Seen:", dict(inspector.seen))
    assert inspector.seen["holds"] and inspector.seen["lifted"]
