"""Rows that are hires: one row for several lorries or days, or several rows under one name."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from itertools import count, islice
from typing import Any

from sqlalchemy import func, select

from backend.company import calendar
from backend.errors import Invalid
from backend.models.base import db
from backend.models.hires import Hire
from backend.models.sales import Order, Status
from backend.sales.hire_form import EVERY_DAY, HireForm, parts_of
from backend.sales.order_form import OrderForm
from backend.sales.order_times import TIMES
from backend.spelling import match_key
from backend.spreadsheets.findings import Question
from backend.spreadsheets.kinds.order_matching import Entry
from backend.spreadsheets.run import Fields, Run
from scheduler_engine import Message

_TERMS = ("lorries", "last_day", "weekdays", "together", "same_crew")
_SHARED = ("together", "same_crew")


def as_hires(run: Run, entries: list[Entry]) -> Iterator[Entry]:
    """An entry for each lorry and day."""
    for entry in entries:
        values = entry.row.values
        if (days := values.get("days") or 1) > 1 and not values.get("last_day"):
            values["last_day"] = _last_of(days, entry)
        if (values.get("lorries") or 1) > 1 or values.get("last_day"):
            with run.blaming(entry.row):
                yield from _parts(run, entry)
        elif values.get("together") and not values.get("hire_ref"):
            run.sheet.refuse(
                entry.row, "together", Message("A tandem lift needs two lorries or more.")
            )
        else:
            yield entry


def _last_of(days: int, entry: Entry) -> date:
    first, weekdays = calendar.day_of(entry.fields["start"]), entry.row.values.get("weekdays")
    every = (first + timedelta(days=n) for n in count())
    worked = (day for day in every if day.isoweekday() in (weekdays or EVERY_DAY))
    return next(islice(worked, days - 1, None))


def _parts(run: Run, entry: Entry) -> list[Entry]:
    terms = {name: entry.row.values[name] for name in _TERMS if entry.row.values.get(name)}
    form = HireForm(order=OrderForm(**entry.fields), **terms)
    try:
        parts = parts_of(form)
    except Invalid as fault:
        raise Invalid.of({n.removeprefix("order."): m for n, m in fault.fields.items()}) from None
    price = form.order.agreed_price
    if price and len(parts) > 1 and _is_for_the_whole(run):
        parts = parts_of(form, price)
    own = {*TIMES, "ref", "agreed_price"} & entry.fields.keys()
    return [
        replace(
            entry,
            fields=entry.fields | order.model_dump(include=own),
            lorry=lorry,
            booking=form.order.ref,
            surplus=[],
        )
        for lorry, order in parts
    ]


def _is_for_the_whole(run: Run) -> bool:
    choices = {"each": Message("Each lorry, each day"), "whole": Message("The whole hire")}
    message = Message("A row books several lorries or days. What is its price for?")
    return run.sheet.findings.ask(Question("price", message, choices, choices)) == "whole"


def link_hires(run: Run, entries: list[Entry]) -> None:
    """Gives each entry of a hire the columns that tie a new order to it."""
    groups: dict[tuple[object, ...], list[Entry]] = defaultdict(list)
    for entry in entries:
        if name := entry.row.values.get("hire_ref"):
            groups[entry.fields["customer"], match_key(name)].append(entry)
        elif entry.lorry:
            groups[entry.row.tab, entry.row.number].append(entry)
    for group in groups.values():
        values = group[0].row.values
        if (
            len(group) > 1
            or values.get("together")
            or (run.sheet.exported and values.get("hire_ref"))
        ):
            _link(run, group)


def _link(run: Run, group: list[Entry]) -> None:
    hire = _stored_hire(group) or _new_hire(group)
    on_day: Counter[object] = Counter()
    for entry in group:
        day, stored = calendar.day_of(entry.fields["start"]), entry.stored
        on_day[day] += 1
        entry.link = {"hire_id": hire.id, "hire_lorry": entry.lorry or on_day[day], "hire_day": day}
        for name in _SHARED:
            joins = stored and not stored["hire_id"] and name == "together" and hire.together
            if joins or entry.row.values.get(name) not in (None, getattr(hire, name)):
                fault = Message("A sheet cannot change this for a hire. Do that on its page.")
                run.sheet.refuse(entry.row, name, fault)
        if stored and not stored["hire_id"]:
            order = db.session.get_one(Order, stored["id"])
            for name, value in entry.link.items():
                setattr(order, name, value)


def _stored_hire(group: list[Entry]) -> Hire | None:
    known = next((e.stored["hire_id"] for e in group if e.stored and e.stored["hire_id"]), None)
    # Another day's export names it by an order that is already here.
    if known is None and (name := group[0].row.values.get("hire_ref")):
        first = db.session.scalar(select(Order).filter_by(ref=name))
        known = (
            first.hire_id if first and first.customer.name == group[0].fields["customer"] else None
        )
    return db.session.get_one(Hire, known) if known else None


def _new_hire(group: list[Entry]) -> Hire:
    values = group[0].row.values
    days = {calendar.day_of(entry.fields["start"]) for entry in group}
    has_gaps = (max(days) - min(days)).days >= len(days)
    weekdays = sorted({day.isoweekday() for day in days}) if has_gaps else list(EVERY_DAY)
    shared = {name: bool(values.get(name)) for name in _SHARED}
    hire = Hire(weekdays=values.get("weekdays") or weekdays, **shared)
    db.session.add(hire)
    db.session.flush()
    return hire


def hire_cells() -> dict[int, Fields]:
    """For an export, by the hire's id. Its first ref names it."""
    live = select(Hire.id, func.min(Order.ref), Hire.together, Hire.same_crew).join(Order.hire)
    found = db.session.execute(live.where(Order.status != Status.CANCELLED).group_by(Hire.id))
    names: tuple[Any, ...] = ("hire_ref", *_SHARED)
    return {number: dict(zip(names, cells, strict=True)) for number, *cells in found}
