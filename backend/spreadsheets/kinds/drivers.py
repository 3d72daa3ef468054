"""Drivers: their names, phones, working days and the cranes that they may operate."""

from collections.abc import Iterator
from datetime import date

from sqlalchemy import select

from backend.company.hints import Topic
from backend.fleet.drivers import DriverForm, add_driver, change_driver
from backend.models.base import db
from backend.models.fleet import Driver
from backend.spreadsheets.columns import Column, Layout
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds import common
from backend.spreadsheets.kinds.expiry_columns import save_papers
from backend.spreadsheets.run import Fields, Register, Run, fields_of, given, name_key
from scheduler_engine import Message

_COLUMNS = (
    Column(
        "driver", "name", "Driver", "司機",
        "code, driver code, driver id, driver no, staff no, staff id, staff number, employee no, "
        "id, 司機編號, 員工編號, 工號, 編號",
    ),
    Column(
        "name", "name", "Name", "姓名",
        "driver name, full name, staff name, 司機姓名, 名稱, 名字, 中文姓名, 中文名, chinese name, "
        "english name, 英文姓名, 英文名",
    ),
    common.PHONE,
    Column("crane_types", "crane-types", "Crane types", "可操作吊機", "crane type, 吊機類型"),
    common.ACTIVE,
    Column(
        "working_days", "weekdays", "Working days", "工作日",
        "work days, days worked, working week, 返工日, 上班日, 開工日",
    ),
    common.PAPERS,
)  # fmt: skip
_DETAILS = ("name", "phone", "crane_types", "active", "working_days")
_BLANKS: Fields = {"crane_types": [], "active": True}


def _save(run: Run) -> None:
    drivers = Register(Driver, "code")
    # A firm with no staff numbers knows its drivers by name.
    called = "driver" if run.sheet.heading("driver") else "name"
    run.refuse_repeats(called, name_key(called))
    for row in run.rows():
        run.sheet.need(row, called)
        if row.wrong:
            continue
        known, code = drivers.find(row.values[called]), drivers.spelling(row.values[called])
        before = _record(known) if known else None
        details = (fields_of(known, _DETAILS) if known else {}) | given(row, _DETAILS, _BLANKS)
        with run.blaming(row):
            form = DriverForm(code=code, **details)
            driver = change_driver(known, form, run.by) if known else add_driver(form, run.by)
            was, now = save_papers(run, row, driver)
            run.count(row, code, before and {**before, **was}, {**_record(driver), **now})


def _record(driver: Driver) -> Fields:
    return {"driver": driver.code, **fields_of(driver, _DETAILS)}


def _records(day: date | None) -> Iterator[Fields]:
    return map(_record, db.session.scalars(select(Driver).order_by(Driver.code)))


def _examples() -> list[Fields]:
    return [
        {
            "driver": "Example driver", "name": "Example name", "phone": "5550 0100",
            "crane_types": ["knuckle", "telescopic"], "active": True,
            "working_days": [1, 2, 3, 4, 5, 6],
        }
    ]  # fmt: skip


_LAYOUT = Layout(
    _COLUMNS,
    (("driver", "name"),),
    ("driver", "staff", "司機", "員工"),
    marks=("retired",),
    first_export=5,
)
KIND = Kind("drivers", Message("Drivers"), _LAYOUT, _save, _records, _examples, topic=Topic.FLEET)
