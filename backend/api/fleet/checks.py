"""The office's side of the daily checks: the list, who has checked, defects and the register."""

from datetime import date

from flask import Response
from sqlalchemy import select
from sqlalchemy.orm import selectinload

from backend.api.fleet.lorries_and_drivers import DriverView
from backend.api.fleet.roster import LorryName
from backend.api.http.description import PICTURES, gives_file
from backend.api.http.photos import photo_file
from backend.api.http.routing import PREFIX, route
from backend.api.http.views import DayQuery, LocalTime, Page, PageQuery, Said, View, page_of_rows
from backend.billing.forms import Period
from backend.company import calendar
from backend.company.edits import fetch
from backend.dispatching.holdings import holdings_on
from backend.dispatching.unchecked import pair_checks
from backend.errors import NotFound
from backend.fleet import defects
from backend.fleet.checklist import CheckSettings, change_checklist, item_text
from backend.fleet.defects import DefectForm, SignOffForm
from backend.forms import Id
from backend.models.accounts import PLANNERS, User
from backend.models.base import db
from backend.models.checks import Defect, DefectActionKind, LorryCheck
from scheduler_engine import Message

_WITH_ACTIONS = select(Defect).options(selectinload(Defect.actions))
_MENDED_SHOWN_FOR = 7 * calendar.ONE_DAY


class RegisterQuery(Period, PageQuery):
    lorry_id: Id | None = None


class CheckAnswerView(View):
    item: Said
    ok: bool


class CheckView(View):
    id: int
    lorry: LorryName
    driver: DriverView
    day: date
    at: LocalTime
    received_at: LocalTime
    unlikely_time: bool
    answers: list[CheckAnswerView]


class DefectActionView(View):
    kind: DefectActionKind
    by: str
    at: LocalTime
    note: str | None


class DefectView(View):
    id: int
    lorry: LorryName
    item: Said | None
    note: str
    unsafe: bool
    photo_url: str | None
    reported_by: str
    at: LocalTime
    received_at: LocalTime
    unlikely_time: bool
    mended_at: LocalTime | None
    actions: list[DefectActionView]


class PairCheckView(View):
    lorry: LorryName
    driver: DriverView
    first_job_at: LocalTime | None
    overdue: bool
    """The driver has set off, or the first job is due, with no check."""
    check: CheckView | None


class CheckDayView(View):
    enabled: bool
    pairs: list[PairCheckView]
    defects: list[DefectView]
    """Whatever the day: the open ones, unsafe first, then those signed off in the last week."""


class CheckPage(Page[CheckView]):
    pass


class DefectPage(Page[DefectView]):
    pass


@route("GET", "/settings/checks", PLANNERS)
def read_settings() -> CheckSettings:
    """Read whether drivers check their lorries, and the list"""
    return CheckSettings.load()


@route("PATCH", "/settings/checks", PLANNERS)
def change_settings(body: CheckSettings, user: User) -> CheckSettings:
    """Turn the daily checks on or off, or change the list"""
    return change_checklist(body, user)


@route("GET", "/check-day", PLANNERS)
def read_day(query: DayQuery) -> CheckDayView:
    """Who has checked their lorry on a day, by default today, and the defects in hand"""
    day, enabled = query.date or calendar.today(), CheckSettings.load().enabled
    pairs = [
        PairCheckView(**PairCheckView.fields_of(pair, check=pair.check and _check_view(pair.check)))
        for pair in (pair_checks(day, holdings_on(day).values()) if enabled else ())
    ]
    lately = Defect.mended_at > calendar.at(calendar.today() - _MENDED_SHOWN_FOR)
    in_hand = db.session.scalars(_WITH_ACTIONS.where(defects.OPEN | lately))
    ordered = sorted(in_hand, key=lambda one: (bool(one.mended_at), not one.unsafe, -one.id))
    return CheckDayView(enabled=enabled, pairs=pairs, defects=map(_defect_view, ordered))


@route("GET", "/checks", PLANNERS)
def list_checks(query: RegisterQuery) -> CheckPage:
    """List a period's checks"""
    rows = select(LorryCheck).where(query.covers(LorryCheck.day))
    if query.lorry_id:
        rows = rows.filter_by(lorry_id=query.lorry_id)
    found, cursor = page_of_rows(rows, LorryCheck, query)
    return CheckPage(items=map(_check_view, found), next=cursor)


@route("GET", "/defects", PLANNERS)
def list_defects(query: RegisterQuery) -> DefectPage:
    """List the defects that were open at any time in a period"""
    first, last = calendar.at(query.first_day), calendar.at(query.last_day + calendar.ONE_DAY)
    rows = _WITH_ACTIONS.where(Defect.at < last, defects.OPEN | (Defect.mended_at >= first))
    if query.lorry_id:
        rows = rows.filter_by(lorry_id=query.lorry_id)
    found, cursor = page_of_rows(rows, Defect, query)
    return DefectPage(items=map(_defect_view, found), next=cursor)


@route("POST", "/defects", PLANNERS, status=201)
def raise_defect(body: DefectForm, user: User) -> DefectView:
    """Record a defect that was phoned in"""
    return _defect_view(defects.raise_defect(body, user))


@route("POST", "/defects/<int:defect_id>/unsafe", PLANNERS)
def make_unsafe(defect_id: int, user: User) -> None:
    """Mark a minor defect unsafe, which takes its lorry off"""
    defects.make_unsafe(fetch(Defect, defect_id), user)


@route("POST", "/defects/<int:defect_id>/sign-off", PLANNERS)
def sign_off(defect_id: int, body: SignOffForm, user: User) -> None:
    """Sign a defect off as mended"""
    defects.sign_off(fetch(Defect, defect_id), body, user)


@route("DELETE", "/defects/<int:defect_id>/sign-off", PLANNERS)
def take_back_sign_off(defect_id: int, user: User) -> None:
    """Take back a sign-off. The defect is open again, and both stay on record."""
    defects.take_back_sign_off(fetch(Defect, defect_id), user)


@route("GET", "/defects/<int:defect_id>/photo", PLANNERS)
@gives_file(*PICTURES)
def read_photo(defect_id: int) -> Response:
    """Get a defect's photo"""
    if (file := fetch(Defect, defect_id).photo) is None:
        raise NotFound(Message("There is no such photo."))
    return photo_file(file)


def _check_view(check: LorryCheck) -> CheckView:
    answers = [CheckAnswerView(item=item_text(one), ok=one["ok"]) for one in check.answers]
    return CheckView(**CheckView.fields_of(check, answers=answers))


def _defect_view(defect: Defect) -> DefectView:
    item = defect.item and item_text(defect.item)
    url = defect.photo and f"{PREFIX}/defects/{defect.id}/photo"
    return DefectView(**DefectView.fields_of(defect, item=item, photo_url=url))
