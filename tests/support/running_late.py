"""A lorry with three jobs in a row, whose first does not end on time."""

from backend import clock
from backend.company.settings import PlanningSettings
from backend.database import transaction
from backend.models.base import db
from backend.models.company import TravelTime
from tests.support.desk import job_on
from tests.support.firm import DAY, at


@transaction()
def every_drive_takes(minutes):
    db.session.query(TravelTime).update({"minutes": minutes})


def no_rest_needed():
    PlanningSettings.change(min_rest_minutes=0)


def three_jobs(firm, lorry):
    """A at 09:00 to 12:00, B at 12:30 to 14:00 and C at 15:00 to 17:00, half an hour apart by
    road. All are accepted, and it is 06:00."""
    every_drive_takes(30)
    hours = {"A": ("09:00", "12:00"), "B": ("12:30", "14:00"), "C": ("15:00", "17:00")}
    jobs = [job_on(firm, lorry, *hours[ref], ref=ref, customer=f"{ref} Ltd") for ref in hours]
    clock.set_to(at("06:00"))
    for job in jobs:
        firm.tap(job, "accepted")
    return jobs


def tap_at(firm, time, order, *kinds, day=DAY):
    clock.set_to(at(time, day))
    firm.tap(order, *kinds)
