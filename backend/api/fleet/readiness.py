"""Whether the company is ready to plan, and whether its plans still hold after an edit."""

from collections import defaultdict
from datetime import date

from pydantic import Field

from backend.api.http.routing import route
from backend.api.http.views import View
from backend.fleet.first_steps import first_steps
from backend.forms import Date, Form
from backend.models.accounts import PLANNERS
from backend.scheduling.faults import broken_ahead


class FirstStepsView(View):
    company: bool
    zones: bool
    lorries: bool
    first_order_day: date | None
    planned: bool
    lacking_figures: list[str] = Field(default_factory=list)
    """The plates of lorries in service with no reach or no payload."""
    phones: bool = False
    rates: bool = False
    day_to_send: date | None = None
    sent: bool = False


class BrokenQuery(Form):
    apart_from: Date | None = None
    on_hold: bool = True
    """False leaves out the jobs that are on hold."""


class BrokenDay(View):
    date: date
    refs: list[str]


class BrokenJobs(View):
    days: list[BrokenDay]


@route("GET", "/first-steps", PLANNERS)
def read_first_steps() -> FirstStepsView:
    """What a new company has done towards sending its first job"""
    return FirstStepsView.model_validate(first_steps())


@route("GET", "/broken-jobs", PLANNERS)
def read_broken_jobs(query: BrokenQuery) -> BrokenJobs:
    """The planned jobs still to be done that now break a rule, by day"""
    refs = defaultdict(list)
    for job, _ in broken_ahead(query.apart_from):
        if query.on_hold or not job.on_hold:
            refs[job.order.day].append(job.order.ref)
    return BrokenJobs(days=[BrokenDay(date=day, refs=sorted(refs[day])) for day in sorted(refs)])
