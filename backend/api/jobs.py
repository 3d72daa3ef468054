"""A driver's or a subcontractor's own jobs. A job's id is its order's."""

from backend.api.order_views import Work
from backend.api.routing import HOLDERS, route
from backend.api.views import DayQuery, Page, page_of_list
from backend.company import calendar
from backend.dispatching.events import EventForm, job_of, record_event
from backend.dispatching.holdings import HELD, assignments, belongs_to
from backend.models.accounts import User
from backend.models.dispatch import Assignment
from backend.models.sales import Order


class JobView(Work):
    customer: str
    plate: str | None


class JobPage(Page[JobView]):
    pass


@route("GET", "/my/jobs", HOLDERS)
def list_jobs(query: DayQuery, user: User) -> JobPage:
    """List my jobs on a day, by default today"""
    jobs = assignments(HELD, belongs_to(user), Order.day == (query.date or calendar.today()))
    found, cursor = page_of_list(jobs, query)
    return JobPage(items=[job_view(job) for job in found], next=cursor)


@route("POST", "/jobs/<int:job_id>/events", HOLDERS)
def report_event(job_id: int, body: EventForm, user: User) -> JobView:
    """Report a step

    Sending an event's id again succeeds and changes nothing.
    """
    job = job_of(user, job_id)
    record_event(job, body, user)
    return job_view(job)


def job_view(job: Assignment) -> JobView:
    order = job.order
    own = {"customer": order.customer.name, "plate": job.plate, "status": job.status}
    return JobView(**JobView.fields_of(order, **own))
