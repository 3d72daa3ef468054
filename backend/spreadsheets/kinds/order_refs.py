"""Refs that name no one job: each day's sheet counts 1, 2, 3, or a number is used again."""

import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from math import inf

from sqlalchemy import select

from backend.company import calendar
from backend.models.base import db
from backend.models.sales import CLOSED, Order
from backend.spreadsheets.findings import Question
from backend.spreadsheets.run import Fields
from backend.spreadsheets.sheet import Row, Sheet, places
from scheduler_engine import Message

_SERIAL = re.compile(r"(?:\D{0,2}|job ?|no\. ?)(\d{1,3})\D?", re.IGNORECASE)
# With no letters of its own, as A1 has, it is plainly a count.
_COUNT = re.compile(r"(\W*|job ?|no\. ?)\d", re.IGNORECASE)
# Its first rows may have been left out.
_FIRST_FEW = 3
_ADD = Message("They are new orders")
_REPLACE = Message("They change the orders that have those refs")


def is_serial(ref: str | None) -> bool:
    return bool(ref and _SERIAL.fullmatch(ref))


def _number(ref: str) -> float:
    return int(found[1]) if (found := _SERIAL.fullmatch(ref)) else inf


def dated(ref: str, day: date) -> str:
    return f"{day:%y%m%d}-{ref}"[:120]


def restarts_daily(rows: list[Row]) -> bool:
    """Whether the sheet's own days each begin at the same first number."""
    days = defaultdict(set)
    for row in rows:
        if _number(ref := row.values.get("ref") or "") == 1:
            days[ref].add(row.values.get("date"))
    return any(len(found) > 1 for found in days.values())


def date_serial_refs(
    sheet: Sheet, rows: list[tuple[Row, dict[str, object], date]], daily: bool
) -> None:
    """Where refs count from 1 each day, puts its day before each: 270319-1."""
    serial = [(row, fields, str(fields["ref"]), day) for row, fields, day in rows]
    stored = _days_of({form for _, _, ref, day in serial for form in (ref, dated(ref, day))})
    clashing = [(row, ref) for row, _, ref, day in serial if stored.get(ref, day) != day]
    daily = daily or any(dated(ref, day) in stored for _, _, ref, day in serial)
    if not daily:
        # Where other rows agree with their orders, these have merely been moved.
        agreeing = any(stored.get(ref) == day for _, _, ref, day in serial)
        counted = len(clashing) > 1 or any(_COUNT.match(ref) for _, ref in clashing)
        # J101 and J102 are a running number.
        counted = counted and min(_number(ref) for _, _, ref, _ in serial) <= _FIRST_FEW
        if agreeing or not (counted or (clashing and sheet.findings.answer_to("same_ref.day"))):
            return
        message = Message(
            "Ref {ref} is already an order of {day}. Does each day's sheet count from 1? "
            "Rows like this: {rows}.",
            ref=clashing[0][1],
            day=calendar.day_text(stored[clashing[0][1]]),
            rows=places(row for row, _ in clashing),
        )
        choices = {"add": _ADD, "replace": _REPLACE}
        if sheet.findings.ask(Question("same_ref.day", message, choices, ["add"])) == "replace":
            sheet.vouched.add("date")
            return
    for _, fields, ref, day in serial:
        if stored.get(ref) != day:
            fields["ref"] = dated(ref, day)


def _days_of(refs: set[str]) -> dict[str, date]:
    """A hire's first order stands for it."""
    wanted = {f"{ref}-1": ref for ref in refs} | {ref: ref for ref in refs}
    names, days = list(wanted), {}
    for first in range(0, len(names), 500):
        query = select(Order.ref, Order.day, Order.hire_id)
        for ref, day, hire in db.session.execute(
            query.where(Order.ref.in_(names[first : first + 500]))
        ):
            if hire or ref in refs:
                days[wanted[ref]] = day
    return days


def other_job(fields: Fields, stored: Fields, sheet: Sheet) -> str | None:
    """Why a row may not be the order that has its ref: "customer", "job", or None."""
    if fields["customer"] != stored["customer"]:
        return "customer"
    if fields["start"] == stored["start"]:
        return None
    ends = sum(fields[end] != stored[end] for end in ("pickup", "dropoff"))
    if calendar.day_of(fields["start"]) == stored["day"]:
        return "job" if ends == 2 and not fields.get("lift_only") else None
    over = stored["status"] in CLOSED or (
        stored["day"] <= calendar.today() and is_serial(stored["ref"])
    )
    return "job" if (ends or over) and "date" not in sheet.vouched else None


def ask_about_refs(sheet: Sheet, why: str, cases: list[tuple[Row, Fields]]) -> str | None:
    """Neither answer lasts, so nothing is ever overwritten or doubled unasked."""
    stored = cases[0][1]
    order = {"ref": stored["ref"], "customer": stored["customer"]}
    order |= {"day": calendar.day_text(stored["day"]), "rows": places(row for row, _ in cases)}
    messages: Mapping[str, Message] = {
        "customer": Message(
            "Ref {ref} is an order of {customer} for {day}, and its row names another customer. "
            "Rows like this: {rows}.",
            **order,
        ),
        "job": Message(
            "Ref {ref} is an order of {customer} for {day}, and its row looks like another job. "
            "Rows like this: {rows}.",
            **order,
        ),
        "no-ref": Message(
            "A row with no ref is like order {ref} of {customer} for {day}, but not the same. "
            "Rows like this: {rows}.",
            **order,
        ),
    }
    replace = Message("They change those orders") if why == "no-ref" else _REPLACE
    return sheet.findings.ask(
        Question(f"same_ref.{why}", messages[why], {"add": _ADD, "replace": replace})
    )
