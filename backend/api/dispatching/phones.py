"""Drivers' phones: signing them in and out, and whether they have the day's jobs."""

from collections import defaultdict
from typing import Annotated

import segno
from flask import Response
from pydantic import Field
from sqlalchemy import select

from backend.accounts import pairing
from backend.api.accounts.session import SessionView, session_view
from backend.api.http import caller
from backend.api.http.routing import ANYONE, SIGNED_IN, route
from backend.api.http.throttle import TEST_NOTIFICATIONS, guessing, spend
from backend.api.http.views import (
    DayQuery,
    LocalTime,
    Page,
    PageQuery,
    View,
    page_of_list,
    page_of_rows,
)
from backend.company import calendar
from backend.database import transaction
from backend.dispatching.delivery import (
    DeliverySettings,
    DeliveryState,
    change_delivery_settings,
    deliveries_on,
    delivery_state,
)
from backend.forms import Form, Line
from backend.models.accounts import PLANNERS, Login, User
from backend.models.base import db
from backend.models.fleet import Driver
from backend.models.notifications import PushSubscription
from backend.notifications.trial import send_test_notification
from backend.spreadsheets.download import download
from backend.spreadsheets.writing import Format
from scheduler_engine import Message


class PairingForm(Form):
    code: Annotated[Line, Field(max_length=40)]


class DeliverySheetQuery(DayQuery):
    format: Format = "csv"


class PairingView(View):
    code: str
    link: str
    qr_rows: list[str] = Field(description="The link as a QR code: 1 is a dark square")
    expires_at: LocalTime


class PhoneView(View):
    id: int
    device: str
    created_at: LocalTime
    seen_at: LocalTime
    notifications: bool


class DriverPhones(View):
    id: int
    name: str
    phones: list[PhoneView]


class DriverPhonesPage(Page[DriverPhones]):
    pass


class DeliveredJob(View):
    id: int
    ref: str
    start: LocalTime
    state: DeliveryState
    dispatched_at: LocalTime | None
    received_at: LocalTime | None
    reminded_at: LocalTime | None


class DeliveryView(View):
    driver_id: int
    driver: str
    state: DeliveryState
    unseen_change: bool
    call_url: str | None
    whatsapp_url: str
    jobs: list[DeliveredJob]


class DeliveryPage(Page[DeliveryView]):
    pass


@route("POST", "/drivers/<int:driver_id>/pairing-code", PLANNERS)
def issue_code(driver_id: int, user: User) -> PairingView:
    """Make a one-time code that signs a driver's phone in"""
    code, expires_at = pairing.issue_code(driver_id, user)
    # After the #, the code stays out of every log.
    link = caller.public_link(f"/pair#{code}")
    rows = ["".join(map(str, row)) for row in segno.make_qr(link, error="m").matrix]
    return PairingView(code=code, link=link, qr_rows=rows, expires_at=expires_at)


@route("POST", "/pairing", ANYONE)
def pair(body: PairingForm) -> SessionView:
    """Sign a driver's phone in with a one-time code"""
    with guessing(), transaction():
        replaced = None if caller.bearer_token() else caller.login_if_any()
        caller.sign_in(pairing.redeem_code(body.code, replaced))
    return session_view()


@route("GET", "/phones", PLANNERS)
def list_phones(query: PageQuery) -> DriverPhonesPage:
    """List the drivers, each with the phones that are signed in"""
    drivers, cursor = page_of_rows(select(Driver).filter_by(active=True), Driver, query)
    subscribed = select(PushSubscription.id).filter_by(login_id=Login.id).exists()
    theirs = User.driver_id.in_([driver.id for driver in drivers])
    logins = select(Login, subscribed).filter_by(ended_at=None, name=None).join(User).where(theirs)
    phones = defaultdict(list)
    for login, notifications in db.session.execute(logins.order_by(Login.id)):
        fields = PhoneView.fields_of(login, notifications=notifications)
        phones[login.user.driver_id].append(PhoneView(**fields))
    items = [DriverPhones(id=d.id, name=d.label, phones=phones[d.id]) for d in drivers]
    return DriverPhonesPage(items=items, next=cursor)


@route("DELETE", "/phones/<int:login_id>", PLANNERS)
def sign_phone_out(login_id: int, user: User) -> None:
    """Sign a driver's phone out, which also ends its notifications"""
    pairing.sign_phone_out(login_id, user)


@route("GET", "/deliveries", PLANNERS)
def list_deliveries(query: DayQuery) -> DeliveryPage:
    """For each driver with jobs on a day: sent, received by the phone, or accepted"""
    everyone = deliveries_on(query.date or calendar.today(), caller.language())
    found, cursor = page_of_list(everyone, query)
    items = []
    for delivery in found:
        jobs = [
            DeliveredJob.fields_of(job, job.order, id=job.order_id, state=delivery_state(job))
            for job in delivery.jobs
        ]
        who = {"driver_id": delivery.driver.id, "driver": delivery.driver.label}
        items.append(DeliveryView(**DeliveryView.fields_of(delivery, jobs=jobs, **who)))
    return DeliveryPage(items=items, next=cursor)


@route("GET", "/deliveries/download", PLANNERS)
def download_deliveries(query: DeliverySheetQuery) -> Response:
    """Download when each of a day's jobs was sent and received"""
    day = query.date or calendar.today()
    headers = [
        *(Message("Driver"), Message("Job"), Message("Start"), Message("Sent")),
        *(Message("Received by the phone"), Message("Reminded"), Message("Status")),
    ]
    states = {
        "declined": Message("Declined"),
        "unsent": Message("Not sent yet"),
        "sent": Message("Sent"),
        "received": Message("Received by the phone"),
        "accepted": Message("Accepted"),
    }
    rows = [
        [
            delivery.driver.label,
            job.order.ref,
            *(
                calendar.local(moment) if moment else None
                for moment in (job.start, job.dispatched_at, job.received_at, job.reminded_at)
            ),
            caller.say(states[delivery_state(job)]),
        ]
        for delivery in deliveries_on(day, caller.language())
        for job in delivery.jobs
    ]
    return download(f"deliveries-{day}", list(map(caller.say, headers)), rows, query.format)


@route("GET", "/deliveries/settings", PLANNERS)
def read_settings() -> DeliverySettings:
    """Read when a driver who has not accepted is chased"""
    return DeliverySettings.load()


@route("PUT", "/deliveries/settings", PLANNERS)
def change_settings(body: DeliverySettings, user: User) -> DeliverySettings:
    """Change when a driver who has not accepted is chased"""
    return change_delivery_settings(body, user)


@route("POST", "/my/test-notification", SIGNED_IN)
def send_test(user: User) -> None:
    """Send a test notification to this browser"""
    spend(TEST_NOTIFICATIONS, f"test-notification:{user.id}")
    send_test_notification(caller.current_login())
