"""What the whole file shows of its writer's habits, which settles 3/4/2027 and 1,500."""

import re
from collections.abc import Iterator

from backend.spelling import DecimalMark, SpellingError, tidy
from backend.spreadsheets.answers import Answers, Company
from backend.spreadsheets.cells import Habits
from backend.spreadsheets.columns import UNITS
from backend.spreadsheets.dates import (
    DateOrder,
    date_order_shown,
    day_named,
    lacks_year,
    read_date,
    span_halves,
)
from backend.spreadsheets.findings import Findings, Question
from backend.spreadsheets.table import Table
from scheduler_engine import Message


def habits_of(table: Table, company: Company, answers: Answers, findings: Findings) -> Habits:
    order = _date_order(table, company, answers, findings)
    return Habits(company, order, _decimal_mark(table))


def _texts(table: Table, *holding: str) -> Iterator[str]:
    """Each different text in the columns that hold one of these."""
    for heading in table.headings:
        if heading.match and heading.match.column.holds in holding:
            cells = dict.fromkeys(row[heading.index] for _, row in table.rows)
            yield from (cell for cell in cells if isinstance(cell, str))


def _decimal_mark(table: Table) -> DecimalMark | None:
    marks = {
        parts[1]
        for text in _texts(table, *UNITS)
        if (parts := re.search(r"\d([.,])(?:\d\d?|\d{4,})(?![\d.,])", tidy(text)))
    }
    return "," if marks == {","} else "." if marks == {"."} else None


def _date_order(table: Table, company: Company, answers: Answers, findings: Findings) -> DateOrder:
    # A start of 8.10 is a time; only one with a date before it has a say.
    times = (half for text in _texts(table, "time", "hours") for half in span_halves(text))
    days = [*_texts(table, "date"), *_heading_days(table)]
    texts = [*days, *(text for text in (*_texts(table, "time"), *times) if len(text) > 10)]
    if bare := next(filter(lacks_year, days), None):
        findings.notes.append(
            Message("A date with no year, like {text}, is the nearest such day.", text=bare.title())
        )
    shown = {date_order_shown(text): text for text in reversed(texts)}
    orders: tuple[DateOrder, ...] = ("day-first", "month-first")
    proved = [way for way in orders if way in shown]
    if len(proved) == 1 and (proved != [company.date_order] or "date_order" in findings.recalled):
        findings.proved["date_order"] = proved[0]
    if "either" not in shown:
        return company.date_order
    doubtful = shown["either"]
    try:
        readings: dict[str, str] = {
            way: str(read_date(doubtful, way, company.today)) for way in orders
        }
    except SpellingError:
        return company.date_order
    settled = proved or _order_in_headings(table)
    order = answers.date_order or next(iter(settled), company.date_order)
    habitual = not settled and findings.answer_to("date_order")
    if len(settled) > 1 or habitual:
        message = Message("Which day is {text}?", text=doubtful)
        if not habitual:
            message = Message(
                "The sheet writes dates both ways round. Which day is {text}?", text=doubtful
            )
        answer = findings.ask(Question("date_order", message, readings, orders))
        order = next((way for way in orders if way == answer), order)
    note = _reading_note(order, doubtful, readings[order])
    if not (settled or habitual):
        note = Message("{note} That is the company's setting.", note=note)
    findings.notes.append(note)
    return order


def _heading_days(table: Table) -> Iterator[str]:
    for origin in dict.fromkeys(table.origins):
        yield from filter(None, (day_named(text or "") for text in (origin.tab, origin.banner)))


def _reading_note(order: DateOrder, text: str, day: str) -> Message:
    if order == "day-first":
        return Message("Dates were read day first: {text} is {day}.", text=text, day=day)
    return Message("Dates were read month first: {text} is {day}.", text=text, day=day)


def _order_in_headings(table: Table) -> list[DateOrder]:
    titles = " ".join(heading.text for heading in table.headings if heading.match).lower()
    patterns: dict[DateOrder, str] = {
        "day-first": r"\bdd?[-/.]mm?[-/.]yy|日/月",
        "month-first": r"\bmm?[-/.]dd?[-/.]yy|(?<!年/)月/日",
    }
    return [order for order, pattern in patterns.items() if re.search(pattern, titles)]
