"""Needs that arise with no word to the planners. Each is told once, however long it lasts.

Looking each minute costs a driver's tap nothing, and a decline that is undone at once wakes nobody.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import select

from backend import clock
from backend.company import calendar
from backend.company.alert_kinds import AlertKind
from backend.company.runs import first_time, is_free
from backend.database import transaction
from backend.dispatching.holdings import HELD, assignments
from backend.dispatching.incidents import with_reason
from backend.dispatching.notices import holder_text, summary, trip_text
from backend.dispatching.taps import of_type
from backend.models.base import db
from backend.models.company import Alert
from backend.models.dispatch import Assignment
from backend.models.sales import Order, Status
from backend.notifications.outbox import Notice
from backend.notifications.planners import tell_planners
from scheduler_engine import Message

_KINDS = (
    *(AlertKind.FAILED_RUN, AlertKind.SOLVER_FAILED, AlertKind.CONFLICT),
    *(AlertKind.HIRED_JOB_CHANGED, AlertKind.SUBCONTRACTOR_UNTOLD, AlertKind.EARLY_DONE),
    AlertKind.CREW,
)
_NEWS_FOR = timedelta(hours=24)


class _News(NamedTuple):
    key: str
    notice: Notice
    author: str | None = None


def tell_untold() -> None:
    if any(is_free(news.key) for news in _all_news()):
        with transaction():
            for news in _all_news():
                if first_time(news.key):
                    tell_planners(news.notice, but=news.author)


@transaction()
def tell_planned_after_all(day: date, run: str) -> None:
    """Whoever heard that the run had failed need not get up."""
    failure = f"{AlertKind.FAILED_RUN}:{run}"
    if not is_free(f"told:{failure}"):
        title = Message("{day} is planned after all", day=calendar.day_text(day))
        body = Message("The evening run was tried again, and worked.")
        tell_planners(Notice(title, body, f"/board?date={day}", failure))


def _all_news() -> list[_News]:
    return [*_alerts(), *_declines()]


def _alerts() -> Iterator[_News]:
    fresh = select(Alert).where(Alert.raised_at > clock.now() - _NEWS_FOR)
    pressing = fresh.where(Alert.cleared_at.is_(None), Alert.kind.in_(_KINDS))
    for alert in db.session.scalars(pressing.order_by(Alert.id)).all():
        order = db.session.get(Order, alert.order_id) if alert.order_id else None
        body = trip_text(order, order.start) if order else Message("Open the board to see to it.")
        path = f"/board?date={alert.day}" if alert.day else "/board"
        # A run that goes on failing raises a new alert each time that one is dismissed.
        subject = alert.key if alert.kind == AlertKind.FAILED_RUN else f"alert:{alert.id}"
        notice = Notice(Message.from_json(alert.message), body, path, alert.key)
        yield _News(f"told:{subject}", notice)


def _declines() -> Iterator[_News]:
    for job in assignments(HELD, Assignment.step == Status.DECLINED, Assignment.end > clock.now()):
        for tap in of_type(job, Status.DECLINED)[-1:]:
            title = Message("{who} declined {ref}", who=holder_text(job), ref=job.order.ref)
            path, topic = f"/board?date={job.order.day}", f"{AlertKind.DECLINED}-{job.order_id}"
            notice = Notice(with_reason(title, tap), summary(job), path, topic)
            yield _News(f"told:decline:{tap.id}", notice, tap.by)
