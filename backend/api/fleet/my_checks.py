"""A driver's checks and defects, as the phone sends and keeps them."""

from collections.abc import Iterable
from datetime import date
from uuid import UUID

from apiflask.fields import UploadFile

from backend.api.fleet.roster import LorryName
from backend.api.http.routing import route
from backend.api.http.views import LocalTime, View
from backend.company import calendar
from backend.company.photo_files import MOST_BYTES
from backend.fleet import checks, defects
from backend.fleet.checklist import CheckItem, CheckSettings
from backend.fleet.checks import CheckForm
from backend.fleet.defects import DefectReport
from backend.fleet.roster import pairs_on
from backend.forms import Form
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.checks import Defect
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver

_DRIVERS = {Role.DRIVER}


class DefectPhotoUpload(Form):
    defect: UUID
    file: UploadFile


class CheckMade(View):
    lorry_id: int
    day: date
    at: LocalTime


class KnownDefect(View):
    lorry_id: int
    item: CheckItem | None
    note: str
    unsafe: bool


class MyChecks(View):
    items: list[CheckItem]
    lorry: LorryName | None
    """Today's by the roster, for a day with no jobs."""
    made: list[CheckMade]
    defects: list[KnownDefect]
    """Those still open on that lorry and on the lorries of my jobs."""


@route("POST", "/my/checks", _DRIVERS)
def report_check(body: CheckForm, user: User) -> None:
    """Report my check of a lorry before use

    Sending its id again succeeds and changes nothing. Each defect is a report of its own.
    """
    checks.record_check(_driver(user), body)


@route("POST", "/my/defects", _DRIVERS)
def report_defect(body: DefectReport, user: User) -> None:
    """Report a defect. An unsafe one takes the lorry off until it is signed off.

    Sending its id again succeeds and changes nothing.
    """
    defects.report_defect(_driver(user), body, user)


@route("POST", "/my/defect-photos", _DRIVERS, most_bytes=MOST_BYTES)
def upload_photo(upload: DefectPhotoUpload, user: User) -> None:
    """Add the photo of a defect that I reported. A second changes nothing."""
    defects.add_photo(upload.defect, upload.file.stream, user)


def my_checks(user: User, jobs: Iterable[Assignment]) -> MyChecks | None:
    if user.role != Role.DRIVER or not (settings := CheckSettings.load()).enabled:
        return None
    driver = _driver(user)
    own = [pair.lorry for pair in pairs_on(calendar.today()) if pair.driver is driver]
    lorries = {job.lorry_id for job in jobs} | {lorry.id for lorry in own}
    return MyChecks(
        items=settings.items,
        lorry=own[0] if own else None,
        made=checks.current_checks(driver),
        defects=defects.open_defects(Defect.lorry_id.in_(lorries)),
    )


def _driver(user: User) -> Driver:
    return db.session.get_one(Driver, user.driver_id)
