from datetime import date, datetime
from types import SimpleNamespace

from sqlalchemy import func, select

from backend import clock
from backend.demo.build import ORDERS_TOMORROW, build_demo
from backend.dispatching.forecast import forecasts
from backend.dispatching.holds import ON_HOLD
from backend.fleet.checklist import CheckSettings
from backend.models.base import db
from backend.models.checks import Defect
from backend.models.sales import Order


def test_the_demo_builds_late_in_the_evening(app, monkeypatch):
    # The demo sets the clock itself, and then lets it run again.
    evening = datetime.fromisoformat("2026-12-24T14:35Z")
    monkeypatch.setattr(clock, "datetime", SimpleNamespace(now=lambda _zone: evening))
    clock.set_to(None)
    build_demo()
    tomorrow = select(func.count()).where(Order.day == date(2026, 12, 25))
    assert db.session.scalar(tomorrow) == ORDERS_TOMORROW
    assert {"overrun", "knock-on"} <= {found.lateness for found in forecasts().values()}
    defects = db.session.scalars(select(Defect)).all()
    states = {(defect.unsafe, bool(defect.mended_at)) for defect in defects}
    assert CheckSettings.load().enabled
    assert states == {(False, False), (True, True)}
    (reason,) = {
        str(order.why_on_hold) for order in db.session.scalars(select(Order).where(ON_HOLD))
    }
    assert reason.startswith("Weekly crane inspection of KF ")
