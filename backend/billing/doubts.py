"""What is odd about a job's ticket, and what the office should do before it is invoiced."""

from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from backend.billing.claims import Claim
from backend.company.calendar import clock_text, time_text
from scheduler_engine import Message


class DoubtKind(StrEnum):
    CHANGED_AFTER_SIGNING = "changed-after-signing"
    LONG = "long"
    LATE_START = "late-start"
    OVERLAP = "overlap"


class Doubt(NamedTuple):
    kind: DoubtKind
    what: Message
    advice: Message
    order_id: int | None = None
    """The other job of an overlap."""


CHANGED_AFTER_SIGNING = Doubt(
    DoubtKind.CHANGED_AFTER_SIGNING,
    Message("The ticket was changed after signing."),
    Message("Bill what was signed, get a new signature, or adjust the bill and say why."),
)


def too_long(worked: timedelta, booked: timedelta) -> Doubt:
    what = Message(
        "The ticket runs {worked}, but the job was booked for {booked}.",
        worked=length_text(worked),
        booked=length_text(booked),
    )
    advice = Message("Done may have been tapped late. Ask when the work really began and ended.")
    return Doubt(DoubtKind.LONG, what, advice)


def beyond_agreed(worked: timedelta, booked: timedelta) -> Doubt:
    advice = Message("The agreed price stands. Add an extra if the longer time is to be paid for.")
    return too_long(worked, booked)._replace(advice=advice)


def late_start(arrived: datetime, booked: datetime, lift_only: bool) -> Doubt:
    what = Message(
        "On site is at {time}, {late} after the booked start, and no reported delay explains it.",
        time=clock_text(arrived),
        late=length_text(arrived - booked),
    )
    advice = (
        Message("It may have been tapped late. Ask when the lorry arrived.")
        if lift_only
        else Message(
            "It may have been tapped only at the delivery. Ask when the lorry reached the pickup."
        )
    )
    return Doubt(DoubtKind.LATE_START, what, advice)


def overlap(other: Claim) -> Doubt:
    facts = {"ref": other.ref, "start": time_text(other.start)}
    if other.is_open:
        what = Message("{ref} is still open on the same lorry or driver, since {start}.", **facts)
        advice = Message("Record when that job ended, or set this one's times.")
    elif other.invoiced:
        what = Message(
            "{ref} is invoiced for the same lorry or driver from {start} to {end}.",
            **facts,
            end=time_text(other.end),
        )
        advice = Message("Set this job's times, or credit that invoice if it is wrong.")
    else:
        what = Message(
            "{ref} had the same lorry or driver from {start} to {end}.",
            **facts,
            end=time_text(other.end),
        )
        advice = Message("Find out which job had those hours, and set the times.")
    return Doubt(DoubtKind.OVERLAP, what, advice, other.order_id)


def summary(doubts: list[Doubt]) -> Message | None:
    text = None
    for doubt in doubts:
        text = Message("{first} {second}", first=text, second=doubt.what) if text else doubt.what
    return text


def length_text(length: timedelta) -> Message:
    hours, minutes = divmod(length // timedelta(minutes=1), 60)
    if not hours:
        return Message("{minutes} min", minutes=minutes)
    if not minutes:
        return Message("{hours} h", hours=hours)
    return Message("{hours} h {minutes} min", hours=hours, minutes=minutes)
