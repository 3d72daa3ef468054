from sqlalchemy import select

from backend.models.base import db
from backend.models.notifications import PushSubscription
from backend.notifications.courier import Courier
from backend.notifications.subscriptions import MOST_ON_A_LOGIN


def test_a_sign_in_keeps_only_its_newest_addresses(firm, push_service):
    elsewhere, planner = firm.phone("planner"), firm.client("planner")
    phones = [push_service.new_phone() for _ in range(MOST_ON_A_LOGIN + 2)]
    for phone in phones:
        sent = planner.put("/api/v1/my/push-subscription", json=phone.subscription)
        assert sent.status_code == 204
        if phone is phones[0]:
            # What waits for an address goes with it.
            planner.post("/api/v1/my/test-notification")
    kept = set(db.session.scalars(select(PushSubscription.endpoint)))
    assert kept == {phone.subscription["endpoint"] for phone in (elsewhere, *phones[2:])}
    Courier().drain()
    assert phones[0].titles == []
