"""Subcontractors: one row for each crane class that one of them has a price for."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import selectinload

from backend.company.hints import Topic
from backend.company.names import find
from backend.models.base import db
from backend.models.subcontracting import Subcontractor
from backend.spreadsheets.columns import Column, Layout, Suspect
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds import common
from backend.spreadsheets.run import Fields, Run, fields_of, name_key
from backend.spreadsheets.sheet import Row
from backend.subcontracting.pool import ClassPriceForm, SubcontractorForm, save_subcontractor
from scheduler_engine import Message

_PRICE = Column(
    "price", "money", "Price", "價錢",
    "rate, cost, charge, fee, price per job, amount, 價格, 收費, 費用, 單價, 金額",
    loosely="hourly rate, rate per hour, price per hour, rate/hr, rate p/h, rate/hour, "
    "day rate, daily rate, rate per day, price per day, rate/day, 時租, 日租, 每小時收費",
    per_job=True,
)  # fmt: skip
_COLUMNS = (
    Column(
        "name", "name", "Subcontractor", "判頭",
        "subcontractor name, company, company name, supplier, haulier, firm, contractor, 名稱, "
        "公司, "
        "公司名稱, 外判商, 分判商, 分包商, 供應商, 行家",
    ),
    common.TON_METRES,
    _PRICE,
    common.PHONE,
    common.EMAIL,
    common.ACTIVE,
    common.TONNAGE,
    common.by_class(_PRICE),
    common.UNIT,
)  # fmt: skip
_DETAILS = ("phone", "email", "active")
_firm_key = name_key("name")


def _save(run: Run) -> None:
    run.refuse_repeats("ton_metres", lambda row: row.get("ton_metres") and _class_key(row))
    details = _details(run)
    for row in run.rows():
        run.sheet.need(row, "name")
        if row.values.get("ton_metres") is not None or row.values.get("price") is not None:
            run.sheet.need(row, "ton_metres", "price")
        if not row.wrong:
            with run.blaming(row):
                _save_row(run, row, details.pop(_firm_key(row.values), {}))


def _save_row(run: Run, row: Row, details: Fields) -> None:
    """Prices that the sheet does not name stay as they are."""
    known = find(Subcontractor, row.values["name"])
    firm = {"name": known.name if known else row.values["name"], **details}
    before = fields_of(known, firm) if known else None
    prices = {offer.ton_metres: offer.price for offer in known.prices} if known else {}
    after = dict(firm)
    if size := row.values.get("ton_metres"):
        if before is not None:
            before = (
                before | {"ton_metres": size, "price": prices[size]} if size in prices else None
            )
        prices[size] = row.values["price"]
        after |= {"ton_metres": size, "price": prices[size]}
    if after != before:
        listed = [ClassPriceForm(ton_metres=size, price=price) for size, price in prices.items()]
        save_subcontractor(SubcontractorForm(**firm, prices=listed), run.by, known)
    run.count(row, firm["name"], before, after)


def _class_key(values: Fields) -> tuple[str, float]:
    return _firm_key(values), values["ton_metres"]


def _details(run: Run) -> dict[str, dict[str, Any]]:
    """A firm's phone and email need only be on one of its rows."""
    names = [name for name in _DETAILS if run.sheet.heading(name)]
    details: dict[str, dict[str, Any]] = {}
    for row in run.sheet.rows:
        own = details.setdefault(_firm_key(row.values), dict.fromkeys(names))
        for name in names:
            if own[name] is None:
                own[name] = row.values.get(name)
            elif row.values.get(name) not in (None, own[name]):
                run.sheet.refuse(row, name, Message("An earlier row of this firm says otherwise."))
    for own in details.values():
        if own.get("active", True) is None:
            own["active"] = True
    return details


def _records(day: date | None) -> Iterator[Fields]:
    firms = select(Subcontractor).options(selectinload(Subcontractor.prices))
    for firm in db.session.scalars(firms.order_by(Subcontractor.name)):
        prices = [fields_of(price, ("ton_metres", "price")) for price in firm.prices]
        yield from (fields_of(firm, ("name", *_DETAILS)) | price for price in prices or [{}])


def _examples() -> list[Fields]:
    firm = {"name": "Example subcontractor", "phone": "5550 0102", "active": True}
    return [firm | {"ton_metres": 24, "price": 2400}, firm | {"ton_metres": 50, "price": 3900}]


_LAYOUT = Layout(
    _COLUMNS,
    (("name",),),
    ("subcon", "supplier", "判"),
    suspects=(
        Suspect(
            r"price|rate|cost|[$£€]|價|費",
            "figures",
            ("price",),
            idle_beside=("price", "price_by_class"),
        ),
    ),
)
KIND = Kind(
    "subcontractors",
    Message("Subcontractors"),
    _LAYOUT,
    _save,
    _records,
    _examples,
    topic=Topic.SUBCONTRACTORS,
)
