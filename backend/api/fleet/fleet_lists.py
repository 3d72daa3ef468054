"""The lists of the fleet and settings screens as files. Those that import reads are in sheets."""

from collections.abc import Callable
from typing import Literal

from flask import Response
from sqlalchemy import select

from backend.accounts.users import ROLE_NAMES
from backend.api.accounts.users import user_views
from backend.api.fleet.roster import stand_ins_from, time_off_from
from backend.api.http.caller import say
from backend.api.http.routing import ADMIN, route
from backend.company import calendar
from backend.company.trail import TrailFilter, matching_entries
from backend.company.zones import all_zones
from backend.fleet.papers import current_papers
from backend.fleet.roster import day_table
from backend.fleet.time_off import reason_text
from backend.forms import Date, Form
from backend.models.accounts import PLANNERS, User
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.models.fleet import Driver, Owned
from backend.models.sales import Order
from backend.spreadsheets.download import download
from backend.spreadsheets.writing import Format, Rows
from scheduler_engine import Message

# The newest. Older entries are still on screen, page by page.
MOST_AUDIT_ROWS = 50_000
Table = tuple[list[Message], Rows]
_LORRY, _DRIVER = Message("Lorry"), Message("Driver")


class ListFormatQuery(Form):
    format: Format = "csv"


class FleetListQuery(ListFormatQuery, TrailFilter):
    list: Literal["roster", "stand-ins", "time-off", "papers", "zones", "audit"]
    date: Date | None = None


@route("GET", "/fleet-lists", PLANNERS)
def download_list(query: FleetListQuery) -> Response:
    """Download a list of the fleet or settings screens"""
    return _file(query.list, _TABLES[query.list](query), query.format)


@route("GET", "/user-list", ADMIN)
def download_users(query: ListFormatQuery) -> Response:
    """Download the list of users"""
    headers = [Message("User name"), Message("Role"), Message("Acts for")]
    headers += [Message("Can sign in"), Message("Last seen")]
    rows = [
        (user.username, say(ROLE_NAMES[user.role]), user.acts_for, user.active, user.seen_at)
        for user in user_views(db.session.scalars(select(User).order_by(User.key)).all())
    ]
    return _file("users", (headers, rows), query.format)


def _file(name: str, table: Table, file_format: Format) -> Response:
    headers, rows = table
    return download(name, [say(header) for header in headers], rows, file_format)


def _code(driver: Driver | None) -> str | None:
    return driver.code if driver else None


def _owner(row: Owned) -> tuple[str | None, str | None]:
    return row.lorry.plate if row.lorry else None, _code(row.driver)


def _roster(query: FleetListQuery) -> Table:
    day = query.date or calendar.today()
    headers = [Message("Day"), _LORRY, Message("Standing driver"), _DRIVER, Message("Time off")]
    return headers, [
        (
            *(day, lorry.plate, _code(lorry.driver), _code(driver)),
            ", ".join(say(reason_text(absence.reason)) for absence in absences),
        )
        for lorry, driver, absences in day_table(day)
    ]


def _stand_ins(query: FleetListQuery) -> Table:
    return [_LORRY, _DRIVER, Message("First day"), Message("Last day")], [
        (row.lorry.plate, row.driver.code, row.first_day, row.last_day)
        for row in stand_ins_from(query.date)
    ]


def _time_off(query: FleetListQuery) -> Table:
    return [_LORRY, _DRIVER, Message("Start"), Message("End"), Message("Reason")], [
        (*_owner(off), *map(calendar.local, (off.start, off.end)), say(reason_text(off.reason)))
        for off in time_off_from(query.date)
    ]


def _papers(_: FleetListQuery) -> Table:
    rows = [(*_owner(paper), paper.name, paper.valid_until) for paper in current_papers()]
    return [_LORRY, _DRIVER, Message("Licence or certificate"), Message("Valid until")], rows


def _zones(_: FleetListQuery) -> Table:
    zones = all_zones()
    if not any(zone.name_zh for zone in zones):
        return [Message("Name"), Message("In use")], [(zone.name, zone.active) for zone in zones]
    rows = [(zone.name, zone.name_zh, zone.active) for zone in zones]
    return [Message("Name"), Message("Chinese name"), Message("In use")], rows


def _audit(query: FleetListQuery) -> Table:
    columns = AuditEntry.at, AuditEntry.by, Order.ref, AuditEntry.message
    entries = matching_entries(query).with_only_columns(*columns)
    newest = db.session.execute(entries.order_by(AuditEntry.id.desc()).limit(MOST_AUDIT_ROWS))
    rows = [(calendar.local(at), by, ref, say(message)) for at, by, ref, message in newest]
    return [Message("When"), Message("Who"), Message("Order"), Message("What")], rows


_TABLES: dict[str, Callable[[FleetListQuery], Table]] = {
    "roster": _roster,
    "stand-ins": _stand_ins,
    "time-off": _time_off,
    "papers": _papers,
    "zones": _zones,
    "audit": _audit,
}
