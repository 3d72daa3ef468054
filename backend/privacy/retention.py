"""How long the company keeps photos, signatures and site contacts. Each is for ever until set."""

from datetime import date, timedelta
from typing import Annotated, Literal, get_args

from pydantic import Field
from sqlalchemy import select

from backend.company import calendar
from backend.company.edits import differences, record_edit
from backend.company.hints import Topic
from backend.company.settings import Settings
from backend.database import transaction
from backend.forms import number_in
from backend.language import as_lines
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.notifications.outbox import Notice, mail, push_to_users
from scheduler_engine import Message

Kept = Literal["photos", "signatures", "site_contacts"]
KINDS: tuple[Kept, ...] = get_args(Kept)
LABELS: dict[Kept, Message] = {
    "photos": Message("Ticket photos"),
    "signatures": Message("Signatures"),
    "site_contacts": Message("Site contacts"),
}
GRACE = timedelta(days=7)
"""To notice that 3 was typed for 36."""
Months = Annotated[int, Field(ge=3, le=600), number_in(None)]


class RetentionSettings(Settings):
    key = "retention"

    photos_months: Months | None = None
    signatures_months: Months | None = None
    site_contacts_months: Months | None = None

    def months(self, kind: Kept) -> int | None:
        found: int | None = getattr(self, f"{kind}_months")
        return found


class RetentionStarts(Settings):
    """The first day on which each period removes anything."""

    key = "retention-starts"

    photos: date | None = None
    signatures: date | None = None
    site_contacts: date | None = None


def starts_on(kind: Kept, months: int) -> date:
    """Of this period, whether it is the saved one or is about to be."""
    saved: date | None = getattr(RetentionStarts.load(), kind)
    return saved if saved and not is_stricter(kind, months) else calendar.today() + GRACE


def is_stricter(kind: Kept, months: int) -> bool:
    saved = RetentionSettings.load().months(kind)
    return saved is None or months < saved


def first_day_kept(months: int, today: date) -> date:
    year, month = divmod(today.year * 12 + today.month - 1 - months, 12)
    # Every month has a 28th, and an earlier day only keeps more.
    return date(year, month + 1, min(today.day, 28))


@transaction()
def change_retention(form: RetentionSettings, by: User | None) -> RetentionSettings:
    """Only the periods that were sent change."""
    before = RetentionSettings.load()
    stricter = {k: n for k in KINDS if (n := form.months(k)) and is_stricter(k, n)}
    RetentionStarts.change(**dict.fromkeys(stricter, calendar.today() + GRACE))
    after = RetentionSettings.change(**form.model_dump(exclude_unset=True))
    labels = {f"{kind}_months": label for kind, label in LABELS.items()}
    if changes := differences(dict(before), dict(after), labels):
        said = Message("Changed the months that records are kept: {changes}.", changes=changes)
        record_edit(said, by, Topic.SETTINGS)
    if stricter:
        _tell_admins(stricter)
    return after


def _tell_admins(stricter: dict[Kept, int]) -> None:
    day = calendar.day_text(calendar.today() + GRACE)
    title = Message("Old records will be removed from {day}", day=day)
    lines = [
        Message("{what}: kept for {n} months.", what=LABELS[kind], n=months)
        for kind, months in stricter.items()
    ]
    lines.append(Message("If that is a mistake, change it before then."))
    notice = Notice(title, as_lines(lines), "/settings/privacy", "retention", GRACE)
    push_to_users(User.role == Role.ADMIN, notice)
    admins = db.session.scalars(select(User).filter_by(role=Role.ADMIN, active=True))
    for address, admin in {one.email.lower(): one for one in admins if one.email}.items():
        mail(address, notice, admin.language)
