from collections import Counter
from datetime import date, datetime
from types import SimpleNamespace

from sqlalchemy import func, select

from backend import clock
from backend.billing.unbilled import unbilled_jobs
from backend.demo.build import ORDERS_TOMORROW, build_demo
from backend.dispatching.forecast import forecasts
from backend.dispatching.holdings import assignments
from backend.dispatching.holds import ON_HOLD
from backend.dispatching.tickets import ticket_of
from backend.fleet.checklist import CheckSettings
from backend.models.base import db
from backend.models.checks import Defect
from backend.models.dispatch import Assignment
from backend.models.hires import Hire
from backend.models.order_files import OrderFile
from backend.models.quotes import PriceRequest, Quotation
from backend.models.sales import Order
from backend.models.sites import Site
from tests.support.driving import alerts


def test_the_demo_builds_late_in_the_evening(app, monkeypatch):
    # The demo sets the clock itself, and then lets it run again.
    evening = datetime.fromisoformat("2026-12-24T14:35Z")
    monkeypatch.setattr(clock, "datetime", SimpleNamespace(now=lambda _zone: evening))
    clock.set_to(None)
    build_demo()
    tomorrow = select(func.count()).where(Order.day == date(2026, 12, 25))
    plain = (Order.hire_id.is_(None), Order.asked_start.is_(None))
    assert db.session.scalar(tomorrow.where(*plain)) == ORDERS_TOMORROW
    assert db.session.scalar(tomorrow.where(Order.latest_start.is_not(None))) == 2
    kinds = {(hire.same_crew, hire.together) for hire in db.session.scalars(select(Hire))}
    assert kinds == {(True, False), (False, True)}
    for shown in (Site, OrderFile, PriceRequest, Quotation):
        assert db.session.scalars(select(shown)).first(), shown
    assert {"overrun", "knock-on"} <= {found.lateness for found in forecasts().values()}
    defects = db.session.scalars(select(Defect)).all()
    states = {(defect.unsafe, bool(defect.mended_at)) for defect in defects}
    assert CheckSettings.load().enabled
    assert states == {(False, False), (True, True)}
    (reason,) = {
        str(order.why_on_hold) for order in db.session.scalars(select(Order).where(ON_HOLD))
    }
    assert reason.startswith("Weekly crane inspection of KF ")

    waiting = unbilled_jobs()
    doubts = Counter(doubt.kind for job in waiting for doubt in job.doubts)
    assert (doubts["long"], doubts["changed-after-signing"]) == (1, 1)
    assert sum(bool(job.doubts) for job in waiting) < len(waiting) / 50
    assert "billed-unchecked" not in alerts()
    tickets = [ticket_of(job) for job in assignments(Assignment.photos.any())]
    assert all(ticket.signature.seal["done_at"] for ticket in tickets)
    assert sum(ticket.changed_after_signing for ticket in tickets) == 1
    assert any(ticket.at_delivery_at for ticket in tickets)
