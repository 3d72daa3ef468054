"""The papers that a driver carries on the phone: their own, and their lorries'."""

from sqlalchemy import Subquery, or_, select, union_all

from backend import clock
from backend.company import calendar
from backend.company.hints import Topic, hint, room
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.fleet import Lorry, Paper, StandIn


def carried_by(driver_id: int) -> list[Paper]:
    """Each lorry's together, and then the driver's own."""
    driving = _driving()
    lorries = select(driving.c.lorry_id).where(driving.c.driver_id == driver_id)
    theirs = or_(Paper.driver_id == driver_id, Paper.lorry_id.in_(lorries))
    papers = db.session.scalars(select(Paper).where(theirs))
    return sorted(papers, key=lambda paper: (paper.lorry is None, paper.owner or "", paper.id))


def hint_carriers(paper: Paper) -> None:
    driving = _driving()
    of_lorry = select(driving.c.driver_id).where(driving.c.lorry_id == paper.lorry_id)
    for driver_id in db.session.scalars(of_lorry) if paper.lorry_id else [paper.driver_id]:
        if driver_id:
            hint(room("driver", driver_id), Topic.FLEET)


def _driving() -> Subquery:
    """Each lorry with those who drive it now, or are about to."""
    today = calendar.today()
    standing = select(Lorry.id.label("lorry_id"), Lorry.driver_id).where(Lorry.active)
    standing_in = select(StandIn.lorry_id, StandIn.driver_id).where(
        StandIn.first_day <= today + calendar.ONE_DAY, StandIn.last_day >= today
    )
    # A job may run well past its booked end.
    with_jobs = select(Assignment.lorry_id, Assignment.driver_id).where(
        Assignment.released_at.is_(None), Assignment.end > clock.now() - calendar.ONE_DAY / 2
    )
    return union_all(standing, standing_in, with_jobs).subquery()
