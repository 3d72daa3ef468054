"""Starting, finding and cancelling a user's replay."""

from datetime import date, timedelta
from functools import partial
from typing import Annotated

from pydantic import Field
from sqlalchemy import func, select

from backend import clock
from backend.billing.forms import Period, Sum
from backend.company import calendar
from backend.company.settings import PlanningSettings
from backend.database import transaction
from backend.errors import Invalid
from backend.fleet.requirements import LORRY_CAPABILITIES, stated
from backend.forms import Form, Id
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import Lorry
from backend.models.planning import FleetReplay
from backend.models.sales import Order, Status
from backend.reports.replay.changes import Change, Kind
from backend.reports.replay.replaying import replay_days
from backend.scheduling.watched import patience, start_watched
from scheduler_engine import Message

MOST_DAYS = 366
MOST_CHANGES = 5
_KEPT_FOR = timedelta(days=90)
_LIVE = Order.status != Status.CANCELLED


class FleetChangeForm(Form):
    kind: Kind = "one-more"
    lorry_id: Id
    monthly_cost: Annotated[Sum, Field(ge=0)] | None = None
    """Of having the lorry and its driver."""


class ReplayForm(Period):
    changes: Annotated[list[FleetChangeForm], Field(min_length=1, max_length=MOST_CHANGES)]
    """Each is tried by itself."""


def start_replay(form: ReplayForm, by: User) -> FleetReplay:
    """It takes the place of the user's last one."""
    changes, asked = [], []
    for place, change in enumerate(form.changes):
        if not (lorry := db.session.get(Lorry, change.lorry_id)):
            raise Invalid.of({f"changes.{place}.lorry_id": Message("There is no such lorry.")})
        changes.append(Change(change.kind, lorry.id, stated(lorry, LORRY_CAPABILITIES)))
        asked.append(change.model_dump(mode="json") | stated(lorry, ("plate", "ton_metres")))
    period, days = _days_to_replay(form)
    limit = PlanningSettings.load().time_limit_seconds
    silence = patience(1, limit)
    replay = FleetReplay(
        **period.model_dump(),
        by=by.username,
        changes=asked,
        progress={"days_done": 0, "days": len(days)},
        given_up_at=clock.now() + silence,
    )
    work = partial(replay_days, period, days, changes, limit)
    start_watched(replay, work, _KEPT_FOR, renewal=silence)
    return replay


def latest_replay(by: User) -> FleetReplay | None:
    own = select(FleetReplay).filter_by(by=by.username)
    return db.session.scalar(own.order_by(FleetReplay.id.desc()).limit(1))


@transaction()
def cancel_replay(by: User) -> None:
    if (replay := latest_replay(by)) and replay.state == "solving":
        replay.state = "cancelled"


def _days_to_replay(asked: Period) -> tuple[Period, list[date]]:
    """Days to come, and those before the records begin, would thin out a month's figure."""
    over = Order.day < calendar.today()
    with_orders = select(Order.day).where(_LIVE, over, asked.covers(Order.day)).distinct()
    if not (days := list(db.session.scalars(with_orders.order_by(Order.day)))):
        raise Invalid(Message("This period has no orders before today. Choose an earlier one."))
    first_ever = db.session.scalar(select(func.min(Order.day)).where(_LIVE)) or days[0]
    first_day = max(asked.first_day, first_ever)
    last_day = min(asked.last_day, calendar.today() - calendar.ONE_DAY)
    if (length := (last_day - first_day).days + 1) > MOST_DAYS:
        text = Message(
            "This period has {days} days to replay. Choose at most {limit}.",
            days=length,
            limit=MOST_DAYS,
        )
        raise Invalid(text)
    return Period(first_day=first_day, last_day=last_day), days
