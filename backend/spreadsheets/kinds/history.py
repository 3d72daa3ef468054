"""Past jobs, from which the plan learns who usually serves whom."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from sqlalchemy import insert, select, update

from backend.company import calendar
from backend.company.hints import Topic
from backend.company.renaming import rename_driver
from backend.company.settings import PlanningSettings
from backend.company.zones import all_zones, zones_in_use
from backend.models.base import db
from backend.models.fleet import Driver, Lorry
from backend.models.planning import PastJob
from backend.models.sales import Customer
from backend.spreadsheets.columns import Column, Layout
from backend.spreadsheets.findings import listed
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds import common
from backend.spreadsheets.run import Fields, Register, Run, given
from backend.spreadsheets.vocabulary import NO_DRIVER
from scheduler_engine import Message

_COLUMNS = (
    common.REF,
    common.DATE,
    Column("lorry", "name", "Lorry", "車牌", common.PLATE_HEADINGS),
    common.DRIVER,
    common.CUSTOMER,
    common.NATURE,
    Column(
        "zone", "place", "Zone", "地區",
        "district, area, dropoff, dropoff zone, destination, to, 送貨地區, 目的地, 區域, 地點",
    ),
    Column("rating", "rating", "Rating", "評分", "score, stars, feedback, 評級, 評價, 滿意度"),
    common.STATUS,
)  # fmt: skip
_NAMES = tuple(column.name for column in _COLUMNS if column.exported)
# With no ref, these say which job a row is.
_IDENTITY = ("date", "lorry", "driver", "customer", "nature", "zone")


def _save(run: Run) -> None:
    _respell(run)
    run.refuse_repeats("ref", lambda row: row.get("ref"))
    by_ref: dict[str, Fields] = {}
    alike: dict[tuple[Any, ...], list[Fields]] = defaultdict(list)
    for job in _records(None):
        if job["ref"]:
            by_ref[job["ref"]] = job
        else:
            alike[_identity(job)].append(job)
    added, changed = [], []
    for row in run.rows():
        run.sheet.need(row, "date")
        if not row.values.get("driver") and "driver" not in row.wrong:
            run.sheet.need(row, "lorry")
        if row.wrong:
            continue
        fields, twins = given(row, _NAMES, {}), alike[_identity(row.values)]
        known = by_ref.get(fields.get("ref") or "") or (twins.pop(0) if twins else None)
        action = run.count(row, fields.get("ref") or str(fields["date"]), known, fields)
        columns = {"day" if name == "date" else name: value for name, value in fields.items()}
        if known is None:
            added.append(columns)
        elif action == "changed":
            changed.append(columns | {"id": known["id"]})
    for statement, jobs in ((insert(PastJob), added), (update(PastJob), changed)):
        if jobs and run.will_save:
            db.session.execute(statement.execution_options(render_nulls=True), jobs)
    _note_what_will_not_count(run)


def _respell(run: Run) -> None:
    """The plan matches history to the fleet letter for letter."""
    lorries, drivers = Register(Lorry, "plate"), Register(Driver, "code")
    customers = Register(Customer, "name")
    for values in (row.values for row in run.sheet.rows):
        if values.get("lorry"):
            values["lorry"] = lorries.spelling(values["lorry"])
        if NO_DRIVER.fullmatch(values.get("driver") or "") and not drivers.find(values["driver"]):
            values["driver"] = None
        if values.get("driver"):
            values["driver"] = drivers.called(values["driver"]).code
        if values.get("customer"):
            values["customer"] = customers.called(values["customer"]).name
    for code in drivers.added:
        rename_driver(code, code)
    common.note_new_drivers(run, drivers.added)
    common.note_new_customers(run, customers.added)


def _identity(job: Fields) -> tuple[Any, ...]:
    return tuple(map(job.get, _IDENTITY))


def _note_what_will_not_count(run: Run) -> None:
    jobs = [row.values for row in run.sheet.rows if not row.wrong]
    if unknown := {job.get("zone") for job in jobs} - {None, *(z.name for z in all_zones())}:
        names = listed(sorted(map(str, unknown)))
        run.sheet.note(Message("Kept, though they are not your zones: {names}.", names=names))
    days, today = PlanningSettings.load().history_days, calendar.today()
    if old := sum((today - job["date"]).days > days for job in jobs):
        run.sheet.note(
            Message("Jobs too old for plans, which count {days} days: {n}.", days=days, n=old)
        )


def _records(day: date | None) -> Iterator[Fields]:
    columns = (PastJob.day if name == "date" else getattr(PastJob, name) for name in _NAMES)
    jobs = select(PastJob.id, *columns).order_by(PastJob.id)
    for job in db.session.execute(jobs.where(PastJob.day == day) if day else jobs):
        yield dict(zip(("id", *_NAMES), job, strict=True))


def _examples() -> list[Fields]:
    return [
        {
            "ref": "EXAMPLE-H1", "date": calendar.today() - calendar.ONE_DAY, "lorry": "EXAMPLE 1",
            "driver": "Example driver", "customer": "Example customer", "nature": "steel",
            "zone": zones_in_use()[0].name, "rating": 5,
        }
    ]  # fmt: skip


_LAYOUT = Layout(
    _COLUMNS,
    (("date",), ("lorry", "driver")),
    ("history", "past", "歷史", "記錄"),
    marks=("cancelled", "postponed"),
)
KIND = Kind(
    "history",
    Message("Past jobs"),
    _LAYOUT,
    _save,
    _records,
    _examples,
    topic=Topic.ORDERS,
    dated=True,
)
