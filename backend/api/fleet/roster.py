"""Who drives what on a day, and the stand-ins, time off and papers that decide it."""

from datetime import date

from sqlalchemy import select

from backend.api.fleet.lorries_and_drivers import DriverView
from backend.api.fleet.scan_views import ScanView, scan_view
from backend.api.http.routing import route
from backend.api.http.views import DayQuery, LocalTime, Page, PageQuery, Said, View, page_of_list
from backend.company import calendar
from backend.company.edits import fetch
from backend.database import transaction
from backend.fleet import papers, stand_ins, time_off
from backend.fleet.papers import PaperForm, PaperState
from backend.fleet.required_papers import entry_of, label_of
from backend.fleet.roster import Absence, day_table
from backend.fleet.stand_ins import StandInForm
from backend.fleet.time_off import TimeOffForm, reason_text
from backend.fleet.working_days import CLOSED_DAY, DAY_OFF, ClosedDays, change_closed_days
from backend.models.accounts import PLANNERS, User
from backend.models.base import db
from backend.models.fleet import Paper, StandIn, TimeOff


class LorryName(View):
    id: int
    plate: str


class RosterAbsence(View):
    start: LocalTime
    end: LocalTime
    reason: Said


class RosterRow(View):
    lorry: LorryName
    standing_driver: DriverView | None
    driver: DriverView | None
    absences: list[RosterAbsence]
    can_call_in: bool = False
    """It is the driver's day off or a closed day, and nothing else keeps the pair off all day."""


class StandInView(View):
    id: int
    lorry: LorryName
    driver: DriverView
    first_day: date
    last_day: date
    called_in: bool = False


class ClosedDaysView(View):
    weekdays: list[int]
    """1 is Monday."""
    dates: list[date]


class OwnedView(View):
    id: int
    lorry: LorryName | None
    driver: DriverView | None


class TimeOffView(OwnedView):
    start: LocalTime
    end: LocalTime
    reason: str


class PaperView(OwnedView):
    name: str
    valid_until: date
    label: Said = ""
    """The name in the caller's language."""
    state: PaperState = "valid"
    required_id: int | None = None
    """Its entry in the list of required papers."""
    scan: ScanView | None = None


class RosterPage(Page[RosterRow]):
    pass


class StandInPage(Page[StandInView]):
    pass


class TimeOffPage(Page[TimeOffView]):
    pass


class PaperPage(Page[PaperView]):
    pass


@route("GET", "/roster", PLANNERS)
def read_roster(query: DayQuery) -> RosterPage:
    """Each lorry in service with its driver on a day, and when the pair cannot work"""
    found, cursor = page_of_list(day_table(query.date or calendar.today()), query)
    rows = [
        RosterRow(
            lorry=lorry,
            standing_driver=lorry.driver,
            driver=driver,
            absences=[
                RosterAbsence(start=start, end=end, reason=reason_text(reason))
                for start, end, reason in absences
            ],
            can_call_in=_can_call_in(absences),
        )
        for lorry, driver, absences in found
    ]
    return RosterPage(items=rows, next=cursor)


def _can_call_in(absences: list[Absence]) -> bool:
    whole_day = [(a.start, a.end) for a in absences if a.reason in (DAY_OFF, CLOSED_DAY)]
    return sum((a.start, a.end) in whole_day for a in absences) == 1


@route("GET", "/closed-days", PLANNERS)
def read_closed_days() -> ClosedDaysView:
    """The weekdays and dates on which no driver works unless called in"""
    return ClosedDaysView.model_validate(ClosedDays.load())


@route("PATCH", "/closed-days", PLANNERS)
def set_closed_days(body: ClosedDays, user: User) -> ClosedDaysView:
    """Change the closed weekdays, the closed dates or both"""
    return ClosedDaysView.model_validate(change_closed_days(body, user))


def stand_ins_from(day: date | None) -> list[StandIn]:
    unended = select(StandIn).where(StandIn.last_day >= (day or calendar.today()))
    return list(db.session.scalars(unended.order_by(StandIn.first_day, StandIn.id)))


@route("GET", "/stand-ins", PLANNERS)
def list_stand_ins(query: DayQuery) -> StandInPage:
    """List the stand-ins from a day on, by default today"""
    found, cursor = page_of_list(stand_ins_from(query.date), query)
    return StandInPage(items=found, next=cursor)


@route("POST", "/stand-ins", PLANNERS, status=201)
def add_stand_in(body: StandInForm, user: User) -> StandInView:
    """Put a driver on a lorry for some days, or call one in on a day off"""
    return StandInView.model_validate(stand_ins.add_stand_in(body, user))


@route("PUT", "/stand-ins/<int:stand_in_id>", PLANNERS)
def change_stand_in(stand_in_id: int, body: StandInForm, user: User) -> StandInView:
    """Change a stand-in"""
    with transaction():
        changed = stand_ins.change_stand_in(fetch(StandIn, stand_in_id), body, user)
        return StandInView.model_validate(changed)


@route("DELETE", "/stand-ins/<int:stand_in_id>", PLANNERS)
def remove_stand_in(stand_in_id: int, user: User) -> None:
    """Remove a stand-in"""
    with transaction():
        stand_ins.remove_stand_in(fetch(StandIn, stand_in_id), user)


def time_off_from(day: date | None) -> list[TimeOff]:
    unended = select(TimeOff).where(TimeOff.end > calendar.at(day or calendar.today()))
    return list(db.session.scalars(unended.order_by(TimeOff.start, TimeOff.id)))


@route("GET", "/time-off", PLANNERS)
def list_time_off(query: DayQuery) -> TimeOffPage:
    """List leave, workshop time and stops from a day on, by default today"""
    found, cursor = page_of_list(time_off_from(query.date), query)
    return TimeOffPage(items=found, next=cursor)


@route("POST", "/time-off", PLANNERS, status=201)
def add_time_off(body: TimeOffForm, user: User) -> TimeOffView:
    """Take a lorry, a driver or the whole fleet off work"""
    return TimeOffView.model_validate(time_off.add_time_off(body, user))


@route("PUT", "/time-off/<int:time_off_id>", PLANNERS)
def change_time_off(time_off_id: int, body: TimeOffForm, user: User) -> TimeOffView:
    """Change time off"""
    with transaction():
        changed = time_off.change_time_off(fetch(TimeOff, time_off_id), body, user)
        return TimeOffView.model_validate(changed)


@route("DELETE", "/time-off/<int:time_off_id>", PLANNERS)
def remove_time_off(time_off_id: int, user: User) -> None:
    """Remove time off"""
    with transaction():
        time_off.remove_time_off(fetch(TimeOff, time_off_id), user)


def paper_view(paper: Paper) -> PaperView:
    entry = entry_of(paper)
    fields = PaperView.fields_of(
        paper,
        label=label_of(paper),
        state=papers.state_of(paper),
        required_id=entry.id if entry else None,
        scan=scan_view(paper),
    )
    return PaperView(**fields)


@route("GET", "/papers", PLANNERS)
def list_papers(query: PageQuery) -> PaperPage:
    """List licences and certificates, the first to lapse first"""
    found, cursor = page_of_list(papers.current_papers(), query)
    return PaperPage(items=[paper_view(paper) for paper in found], next=cursor)


@route("POST", "/papers", PLANNERS, status=201)
def add_paper(body: PaperForm, user: User) -> PaperView:
    """Record a driver's licence or a crane's certificate"""
    return paper_view(papers.add_paper(body, user))


@route("PUT", "/papers/<int:paper_id>", PLANNERS)
def change_paper(paper_id: int, body: PaperForm, user: User) -> PaperView:
    """Renew or correct a paper"""
    with transaction():
        return paper_view(papers.change_paper(fetch(Paper, paper_id), body, user))


@route("DELETE", "/papers/<int:paper_id>", PLANNERS)
def remove_paper(paper_id: int, user: User) -> None:
    """Remove a paper"""
    with transaction():
        papers.remove_paper(fetch(Paper, paper_id), user)
