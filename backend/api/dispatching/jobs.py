"""A driver's or a subcontractor's own jobs. A job's id is its order's."""

from pydantic import Field

from backend.api.dispatching.file_views import FileView, file_view, holders_files
from backend.api.dispatching.hold_views import HoldView, hold_view
from backend.api.dispatching.tandem_views import PartnerView, partner_views
from backend.api.dispatching.tickets import TicketView, ticket_view
from backend.api.fleet.my_checks import MyChecks, my_checks
from backend.api.http.routing import HOLDERS, route
from backend.api.http.views import DayQuery, LocalTime, Page, Said, View, page_of_list
from backend.api.sales.order_views import Work
from backend.company import calendar
from backend.database import on_one_job, settle_now
from backend.dispatching import receipts
from backend.dispatching.events import EventForm, job_of, job_to_record
from backend.dispatching.holdings import jobs_on, jobs_to_carry
from backend.dispatching.job_changes import CardLine, unseen_changes
from backend.dispatching.last_seen import order_as_seen
from backend.dispatching.receipts import NewsSeenForm, ReceiptsForm
from backend.dispatching.site_positions import PositionForm, save_position
from backend.models.accounts import PLANNERS, Role, User
from backend.models.dispatch import Assignment, EventType
from backend.models.sales import Status
from backend.subcontracting.answers import report


class JobEventView(View):
    id: str
    type: EventType
    at: LocalTime
    received_at: LocalTime
    unlikely_time: bool
    undoes: str | None
    reason: str | None = None
    minutes: int | None = None
    by_office: bool = False


class JobChangeView(View):
    line: CardLine
    """The line of the job's card that it is on."""
    text: Said
    """Such as "Time: 10:00–13:00, was 09:00–12:00"."""
    was: Said | None
    """To show under the new value."""


class JobSiteView(View):
    id: int
    name: str
    entry_notes: str | None
    same_address: bool
    """The order's address is still the site's."""
    map_pin: list[float] | None
    """Latitude and longitude. Null too where the order has an address of its own."""


class JobWaypointView(View):
    zone: str
    address: str | None
    note: str | None
    site: JobSiteView | None


class JobView(Work):
    customer: str
    plate: str | None
    lorry_id: int | None = None
    hired: bool
    """It is a subcontractor's, which took it by accepting an offer."""
    held: bool
    sent: bool
    received: bool
    changed_at: LocalTime | None
    news: Said | None
    events: list[JobEventView]
    ticket: TicketView
    hold: HoldView | None = None
    """While it is set, the job may not go ahead."""
    changes: list[JobChangeView] = Field(default_factory=list)
    """What has changed since its holder last said that they had seen its news."""
    needs_site_pass: bool = False
    pickup_site: JobSiteView | None = None
    dropoff_site: JobSiteView | None = None
    waypoints: list[JobWaypointView] = Field(default_factory=list)
    """The further stops between its ends, in order."""
    partners: list[PartnerView] = Field(default_factory=list)
    """The other cranes of a tandem lift. With none, or one missing, nobody may lift."""
    files: list[FileView] = Field(default_factory=list)


class JobPage(Page[JobView]):
    pass


class ScheduleView(View):
    user_id: int
    jobs: list[JobView]
    checks: MyChecks | None = None
    """For a driver, if the firm has turned the daily checks on."""


@route("GET", "/my/jobs", HOLDERS)
def list_jobs(query: DayQuery, user: User) -> JobPage:
    """List my jobs on a day, by default today"""
    jobs = jobs_on(query.date or calendar.today(), user)
    found, cursor = page_of_list(jobs, query)
    return JobPage(items=[job_view(job) for job in found], next=cursor)


@route("GET", "/my/schedule", HOLDERS)
def read_schedule(user: User) -> ScheduleView:
    """Everything my phone keeps for use with no signal

    That is my jobs from a week ago onwards, and those taken from me until I have seen that.
    """
    jobs = jobs_to_carry(user)
    return ScheduleView(user_id=user.id, jobs=map(job_view, jobs), checks=my_checks(user, jobs))


@route("POST", "/my/receipts", HOLDERS)
def confirm_receipt(body: ReceiptsForm, user: User) -> None:
    """Say that my phone has stored these jobs"""
    receipts.confirm_receipt(user, body)


@route("POST", "/jobs/<int:job_id>/seen", HOLDERS)
def mark_seen(job_id: int, body: NewsSeenForm, user: User) -> JobView:
    """Say that I have seen a change to my job, or acknowledge its hold"""
    job = job_of(user, job_id)
    receipts.mark_seen(job, body, user)
    return job_view(job)


@route("POST", "/jobs/<int:job_id>/events", HOLDERS | PLANNERS)
def report_event(job_id: int, body: EventForm, user: User) -> JobView:
    """Report a step, a problem or the job ticket

    Sending an event's id again succeeds and changes nothing. A planner records the event for
    whoever has the job. A holder's event on a job that is invoiced, paid for or done over a week
    ago is kept for the office, and not applied.
    """

    # In one transaction the job is read once, not again after the lock and after the commit.
    def record() -> JobView:
        job = job_to_record(user, job_id)
        report(job, body, user)
        settle_now()
        return job_view(job)

    return on_one_job(job_id, record, keep=[user])


@route("POST", "/jobs/<int:job_id>/position", {Role.DRIVER})
def save_my_position(job_id: int, body: PositionForm, user: User) -> JobView:
    """Save my position as the map pin of one of my job's saved sites, once I am on site

    A pin other than `replaces` stays, and gives 409. Sending it again changes nothing.
    """
    job = job_of(user, job_id)
    save_position(job, body, user)
    return job_view(job)


def job_view(job: Assignment, photos_at: str | None = None, files_at: str | None = None) -> JobView:
    """A link gives the paths of its own routes for photos and files."""
    files_at = files_at or f"/orders/{job.order_id}/files"
    order, (seen, customer) = job.order, order_as_seen(job)
    events = sorted(job.events, key=lambda event: (event.at, event.id))
    fields = JobView.fields_of(
        seen,
        customer=customer,
        plate=job.plate,
        lorry_id=job.lorry_id,
        status=order.status if order.status == Status.CANCELLED else job.status,
        hired=job.subcontractor_id is not None,
        held=job.released_at is None,
        sent=job.dispatched_at is not None,
        received=job.received_at is not None,
        changed_at=job.changed_at,
        # An app that knows nothing of holds shows the warning as news, for as long as it lasts.
        news=job.news if job.has_unseen_news or job.on_hold else None,
        hold=hold_view(order, job),
        partners=partner_views(job),
        files=[file_view(file, files_at) for file in holders_files(job)],
        changes=unseen_changes(job),
        events=[JobEventView(**JobEventView.fields_of(e, **e.details)) for e in events],
        ticket=ticket_view(job, photos_at),
    )
    return JobView(**fields)
