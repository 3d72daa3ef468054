"""What went wrong yesterday, and waits for the office to put it right."""

from datetime import time

from backend.company import calendar
from backend.database import transaction
from backend.demo.trade import Trade
from backend.dispatching.holdings import holdings_on
from backend.dispatching.taps import of_type
from backend.models.base import db
from backend.models.sales import Status


@transaction()
def leave_loose_ends(trade: Trade) -> None:
    yesterday = calendar.today() - calendar.ONE_DAY
    ours = (job for job in holdings_on(yesterday).values() if job.driver)
    forgotten = min(ours, key=lambda job: job.end)
    for tap in of_type(forgotten, Status.DONE):
        db.session.delete(tap)
    forgotten.step = forgotten.order.status = Status.ON_SITE
    forgotten.done_at = forgotten.order.rating = None
    trade.order_at(calendar.at(yesterday, time(10)))
