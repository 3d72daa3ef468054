"""Retention periods, and erasing one person's details."""

from datetime import date

from backend.api.http.routing import ADMIN, route
from backend.api.http.views import Said, View
from backend.models.accounts import User
from backend.privacy.erasing import ErasureForm, erase, preview_erasure
from backend.privacy.purging import outlook
from backend.privacy.retention import Kept, RetentionSettings, change_retention


class PeriodView(View):
    kind: Kept
    months: int
    stricter: bool
    """It is new, or shorter than the saved one."""
    starts_on: date
    first_day_kept: date
    jobs: int
    """How many lose theirs at the next purge that it is in force for."""
    open_jobs: int
    """How many are as old, but keep theirs until they are closed, billed and paid."""


class RetentionPreview(View):
    periods: list[PeriodView]


class ErasureView(View):
    goes: list[Said]
    """Empty if nothing of theirs is left."""
    stays: list[Said]
    obstacles: list[Said]
    """While there is one, erasing is refused."""


@route("GET", "/settings/retention", ADMIN)
def read_retention() -> RetentionSettings:
    """Read how many months photos, signatures and site contacts are kept. Null is for ever"""
    return RetentionSettings.load()


@route("PATCH", "/settings/retention", ADMIN)
def set_retention(body: RetentionSettings, user: User) -> RetentionSettings:
    """Change the periods that are sent

    A new or shorter one removes nothing for seven days, and the admins are told.
    """
    return change_retention(body, user)


@route("GET", "/settings/retention/preview", ADMIN)
def preview_retention(query: RetentionSettings) -> RetentionPreview:
    """Count what these periods would remove"""
    return RetentionPreview(periods=outlook(query))


# Not a GET, whose query would leave the name in the logs.
@route("POST", "/erasures/preview", ADMIN)
def preview_person(body: ErasureForm, user: User) -> ErasureView:
    """Say what erasing a person would remove and leave. It changes nothing"""
    return ErasureView.model_validate(preview_erasure(body, user))


@route("POST", "/erasures", ADMIN)
def erase_person(body: ErasureForm, user: User) -> ErasureView:
    """Erase a person's details for good. Invoices stay whole

    It is refused with the code `still-needed` while they have work that is not finished.
    """
    return ErasureView.model_validate(erase(body, user))
