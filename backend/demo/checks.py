"""The demo's daily checks, with one minor defect still open and an unsafe one mended."""

from datetime import timedelta
from random import Random

from sqlalchemy import select

from backend import clock
from backend.company import calendar
from backend.database import transaction
from backend.demo.past import event_id
from backend.dispatching.holdings import HELD, assignments
from backend.fleet.checklist import CheckSettings
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.checks import Defect, DefectAction, DefectActionKind, LorryCheck
from backend.models.dispatch import Assignment
from backend.models.sales import STARTED

_LIGHTS, _LEAKS = 1, 2


@transaction()
def add_checks(random: Random) -> None:
    items = [item.model_dump() for item in CheckSettings.change(enabled=True).items]
    visitor = db.session.scalar(select(User.driver_id).filter_by(role=Role.DRIVER))
    now, today = clock.now(), calendar.today()
    made: dict[object, LorryCheck] = {}
    for job in assignments(HELD, Assignment.driver_id.is_not(None)):
        day = job.order.day
        # The visitor's own check is left for them to try.
        if (job.step in STARTED or job.start <= now) and (day, job.driver_id) != (today, visitor):
            at = min(job.start - timedelta(minutes=random.randint(55, 70)), now)
            made[day, job.driver_id] = made.get((day, job.driver_id)) or LorryCheck(
                uuid=str(event_id(random)),
                lorry=job.lorry,
                driver=job.driver,
                day=day,
                at=at,
                received_at=at,
                answers=[item | {"ok": True} for item in items],
            )
    past = [check for check in made.values() if check.day < today]
    minor = _found(past[-3], _LIGHTS, "Nearside mirror is cracked at one corner.", random)
    mended = _found(past[-60], _LEAKS, "Oil dripping from the hose on the main ram.", random)
    mended.unsafe_since, mended.mended_at = mended.at, mended.at + timedelta(minutes=40)
    work = "Hose replaced in the yard and tested under load."
    mended.actions = [
        DefectAction(kind=DefectActionKind.SIGNED_OFF, by="planner", at=mended.mended_at, note=work)
    ]
    db.session.add_all([*made.values(), minor, mended])


def _found(check: LorryCheck, place: int, note: str, random: Random) -> Defect:
    answer = check.answers[place]
    answer["ok"] = False
    return Defect(
        uuid=str(event_id(random)),
        lorry=check.lorry,
        item={"text": answer["text"], "text_zh": answer["text_zh"]},
        note=note,
        reported_by=check.driver.label,
        at=check.at,
        received_at=check.at,
    )
