"""Every kind of thing that needs a planner, whether raised as an alert or read off the day."""

from enum import StrEnum
from typing import Literal, Self

from scheduler_engine import Message

Tone = Literal["bad", "warn", "info", "plain"]
Concern = Literal["driver", "offers", "order"]
"""What the board puts to hand: the driver's phone, the day's offers or the order's page."""


class AlertKind(StrEnum):
    """The stored value, the rank (lowest first), the badge's words and tone, and the concern."""

    rank: int
    label: Message
    tone: Tone
    concern: Concern | None

    def __new__(
        cls, value: str, rank: int, label: Message, tone: Tone, concern: Concern | None = None
    ) -> Self:
        kind = str.__new__(cls, value)
        kind._value_ = value
        kind.rank, kind.label, kind.tone, kind.concern = rank, label, tone, concern
        return kind

    WORKED_ON_HOLD = "worked-on-hold", 5, Message("Hold not heeded"), "bad", "driver"
    STILL_WORKING = "still-working", 6, Message("May still be working"), "bad", "driver"
    STOP_WORK = "stop-work", 10, Message("Stop work"), "bad", "driver"
    UNSAFE = "unsafe", 12, Message("Unsafe"), "bad"
    BREAKDOWN = "breakdown", 20, Message("Breakdown"), "bad", "driver"
    STRANDED = "stranded", 30, Message("Stranded"), "bad", "driver"
    SITE_PROBLEM = "site-problem", 40, Message("Site problem"), "bad", "driver"
    CONFLICT = "conflict", 50, Message("Conflict"), "bad", "driver"
    DECLINED = "declined", 60, Message("Declined"), "bad", "driver"
    TANDEM = "tandem", 65, Message("Tandem lift"), "bad"
    BREAKS_RULE = "breaks-rule", 70, Message("Breaks a rule"), "bad"
    FAILED_RUN = "failed-run", 80, Message("Failed run"), "bad"
    BACKUP = "backup", 85, Message("Backup"), "bad"
    LATE = "late", 90, Message("Late"), "bad", "driver"
    KNOCK_ON = "knock-on", 95, Message("Will be late"), "bad", "driver"
    DELAY = "delay", 100, Message("Delay"), "warn", "driver"
    AFTER_STOP = "after-stop", 105, Message("After the stop"), "warn"
    EARLY_DONE = "early-done", 108, Message("Done too soon"), "bad", "order"
    NOT_ACCEPTED = "not-accepted", 110, Message("Not accepted"), "warn", "driver"
    NOT_CHECKED = "not-checked", 120, Message("Not checked"), "warn"

    UNFILLED = "unfilled", 200, Message("Unfilled"), "bad", "offers"
    OFFER_UNFILLED = "offer-unfilled", 200, Message("Unfilled"), "bad", "offers"
    OFFER_HANDED_BACK = "offer-handed-back", 200, Message("Offer"), "warn", "offers"
    OFFER_HELD = "offer-held", 200, Message("Offer"), "warn", "offers"
    OFFER_UNREACHABLE = "offer-unreachable", 200, Message("Offer"), "warn", "offers"
    SUBCONTRACTOR_UNTOLD = "subcontractor-untold", 200, Message("Offer"), "warn", "offers"
    CUSTOMER_REQUEST = "customer-request", 200, Message("Customer"), "info", "order"
    CREW = "crew", 200, Message("Same crew"), "warn", "order"
    DISAGREES = "disagrees", 200, Message("Phone disagrees"), "warn", "order"
    LATE_REPORT = "late-report", 200, Message("Late report"), "warn", "order"
    SOLVER_FAILED = "solver-failed", 200, Message("Failed run"), "warn"
    HIRED_JOB_CHANGED = "hired-job-changed", 200, Message("Notice"), "warn"
    SENDER_REFUSED = "sender-refused", 200, Message("Notice"), "warn"
    TICKET_CHANGED = "ticket-changed", 200, Message("Notice"), "warn"
    BILLED_UNCHECKED = "billed-unchecked", 200, Message("Notice"), "warn", "order"
    OTHER = "other", 200, Message("Notice"), "warn"
    """Never raised: it stands for a stored kind that is not listed here."""

    DOUBT = "doubt", 290, Message("Check figures"), "warn"
    NOT_PLACED = "not-placed", 300, Message("Not placed"), "warn"
    OTHER_DAY = "other-day", 310, Message("Another day"), "warn"
    OVERRUN = "overrun", 320, Message("Running over"), "warn", "driver"
    UNANSWERED = "unanswered", 330, Message("Not accepted"), "plain"
    DEFECT = "defect", 335, Message("Defect"), "plain"
    PAPERS = "papers", 340, Message("Papers"), "plain"


_BY_VALUE = {kind.value: kind for kind in AlertKind}


def kind_of(stored: str) -> AlertKind:
    """A row may hold a kind that this release does not know, and must still be shown."""
    return _BY_VALUE.get(stored, AlertKind.OTHER)
