"""Whether each driver has the day's jobs, and how to reach one who has not."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from typing import Annotated, Literal
from urllib.parse import quote

from pydantic import Field
from sqlalchemy import select

from backend.accounts.pairing import drivers_with_phones
from backend.company import audit, calendar
from backend.company.phone_numbers import Number, numbers_in, whatsapp_number
from backend.company.settings import Minutes, Settings
from backend.company.zones import zone_text
from backend.database import transaction
from backend.dispatching.hold_notices import warning_with_cause
from backend.dispatching.holdings import HELD, assignments
from backend.dispatching.job_facts import files_with, places_of
from backend.dispatching.tandem_news import ALONE
from backend.language import Language, translate
from backend.models.accounts import User
from backend.models.base import Json, db
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver
from backend.models.sales import Order, Status
from scheduler_engine import Message

DeliveryState = Literal["declined", "unsent", "sent", "received", "accepted"]
_WORST_FIRST: tuple[DeliveryState, ...] = ("declined", "unsent", "sent", "received", "accepted")


class DeliverySettings(Settings):
    key = "delivery"

    remind_after_minutes: Minutes = 15
    escalate_after_minutes: Minutes = 30
    country_code: Annotated[str, Field(pattern="^[1-9][0-9]{0,2}$")] = "852"
    """WhatsApp needs it before a local number."""


@dataclass(frozen=True)
class Delivery:
    driver: Driver
    jobs: list[Assignment]
    state: DeliveryState
    """That of the job which is least far along."""
    unseen_change: bool
    call_url: str | None
    whatsapp_url: str


@transaction()
def change_delivery_settings(form: DeliverySettings, by: User | None) -> DeliverySettings:
    audit.record(Message("Changed the drivers' reminders."), by)
    return DeliverySettings.change(**form.model_dump(exclude_unset=True))


def delivery_state(job: Assignment) -> DeliveryState:
    if job.step:
        return "declined" if job.step == Status.DECLINED else "accepted"
    if job.received_at:
        return "received"
    return "sent" if job.dispatched_at else "unsent"


def deliveries_on(day: date, language: Language) -> list[Delivery]:
    """The WhatsApp text is in the driver's language, or in this one if theirs is not known."""
    by_driver: dict[Driver, list[Assignment]] = defaultdict(list)
    for job in assignments(HELD, Order.day == day):
        if job.driver:
            by_driver[job.driver].append(job)
    spoken = languages_of_drivers()
    return [
        Delivery(
            driver=driver,
            jobs=jobs,
            state=min(map(delivery_state, jobs), key=_WORST_FIRST.index),
            unseen_change=any(job.has_unseen_news and job.step != Status.DONE for job in jobs),
            call_url=call_url(driver.phone),
            whatsapp_url=whatsapp_url(driver.phone, _text(jobs, spoken.get(driver.id, language))),
        )
        for driver, jobs in by_driver.items()
    ]


def sent_to_no_phone(day: date, language: Language) -> list[Delivery]:
    """The drivers who have no phone signed in, each with the jobs that they must be told of."""
    paired = drivers_with_phones()
    return [
        replace(delivery, jobs=waiting)
        for delivery in deliveries_on(day, language)
        if delivery.driver.id not in paired
        if (waiting := [job for job in delivery.jobs if job.dispatched_at and not job.step])
    ]


def languages_of_drivers() -> dict[int | None, Language]:
    known = select(User.driver_id, User.language).where(User.driver_id.is_not(None))
    return {driver_id: theirs for driver_id, theirs in db.session.execute(known) if theirs}


def phone_numbers(phone: str | None) -> tuple[Number, ...]:
    return numbers_in(phone, DeliverySettings.load().country_code) if phone else ()


def call_url(phone: str | None) -> str | None:
    """Of the first number."""
    return next((number.url for number in phone_numbers(phone)), None)


def whatsapp_url(phone: str | None, text: str) -> str:
    """With no number, WhatsApp asks whom to send it to."""
    number = whatsapp_number(phone or "", DeliverySettings.load().country_code)
    return f"https://wa.me/{number}?text={quote(text)}"


def _text(jobs: list[Assignment], language: Language) -> str:
    paragraphs: list[str] = []
    for job in [job for job in jobs if job.step != Status.DONE] or jobs:
        order = job.order
        if reason := order.why_on_hold:
            paragraphs.insert(0, translate(warning_with_cause(job, reason), language))
            continue
        pickup, dropoff = _places(order, language)
        text = Message(
            "Job {ref}, {start}–{end}, lorry {plate}\nPick up: {pickup}\nDeliver: {dropoff}",
            ref=order.ref,
            start=calendar.time_text(job.start),
            end=calendar.clock_text(job.end),
            plate=job.plate,
            pickup=pickup,
            dropoff=dropoff,
        )
        if order.lift_only:
            text = Message(
                "Job {ref}, {start}–{end}, lorry {plate}\nLift only, at: {dropoff}",
                **{name: value for name, value in text.values.items() if name != "pickup"},
            )
        load = " · ".join(filter(None, (order.customer.name, order.nature)))
        contact = " ".join(filter(None, (order.site_contact, order.site_phone)))
        lines = (translate(text, language), load, contact, order.notes, *_cautions(job, language))
        paragraphs.append("\n".join(filter(None, lines)))
    return "\n\n".join(paragraphs)


def _places(order: Order, language: Language) -> tuple[str, str]:
    """The pickup, with a line for each further stop after it, and the delivery."""

    def place(zone: str, address: str | None, site: Json | None, note: str | None = None) -> str:
        name, entry = (site["name"], site["entry_notes"]) if site else (None, None)
        where = ", ".join(filter(None, (name, address, translate(zone_text(zone), language))))
        return " · ".join(filter(None, (where, note, entry)))

    places = places_of(order)
    lines = [place(order.pickup, order.pickup_address, places["pickup_site"])]
    for number, waypoint in enumerate(places["waypoints"], 1):
        line = Message("Further stop {number}: {place}", number=number, place=place(**waypoint))
        lines.append(translate(line, language))
    return "\n".join(lines), place(order.dropoff, order.dropoff_address, places["dropoff_site"])


def _cautions(job: Assignment, language: Language) -> list[str]:
    """What a driver without the app would otherwise not know."""
    cautions = [ALONE] if job.order.tandem else []
    if names := ", ".join(file.name for file in files_with(job)):
        cautions.append(Message("Ask the office for: {files}", files=names))
    return [translate(caution, language) for caution in cautions]
