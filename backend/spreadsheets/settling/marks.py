"""Rows that may be no records any more: cancelled, struck through, hidden or sold."""

import re
from collections import defaultdict
from collections.abc import Callable

from backend.spelling import tidy
from backend.spreadsheets.answers import Company
from backend.spreadsheets.cells import in_service
from backend.spreadsheets.columns import Layout
from backend.spreadsheets.files.grid import cell_text
from backend.spreadsheets.finding.banners import banner_mark
from backend.spreadsheets.findings import Question
from backend.spreadsheets.headings import Heading
from backend.spreadsheets.sheet import SKIP, Row, Sheet, places
from backend.spreadsheets.vocabulary import (
    MARK_FILLER,
    MARKS,
    NOT_A_MARK,
    PLACEHOLDER,
    STATUS_GOES_AHEAD,
    TELLING,
)
from scheduler_engine import Message

_LOOKS = {
    "struck": Message("struck through"),
    "part-struck": Message("partly struck through"),
    "hidden": Message("hidden"),
    "cancelled": Message("marked as cancelled"),
    "postponed": Message("marked as postponed"),
    "unconfirmed": Message("marked as not confirmed"),
    "retired": Message("marked as sold, gone or off the road"),
    "several": Message("said to need several lorries, with no column that counts them"),
    "doubtful": Message("perhaps called off, going by a remark"),
    "other": Message("marked with other words that we do not know"),
}
# Past this many words, a status column is free text, and one question covers the rest.
_MOST_WORDS = 6
# Tomorrow's rows of these kinds may mean anything.
_EACH_TIME = ("part-struck", "doubtful", "several", "other")
_WORDS = re.compile(r"[^\W\d].?[^\W\d]")
_SET_OFF = re.compile(r"[()（）\[\]【】*]| [-–—] ")
_NO = re.compile(r"no?|false|0|否", re.IGNORECASE)
_CONFIRMED = re.compile(r"(confirm(ed)?|go(ing)?( ahead)?)\??|已?[確确][認认]", re.IGNORECASE)

Test = Callable[[str], str | None]


def mark_text(mark: str) -> Message:
    return _LOOKS.get(mark) or Message("marked “{word}”", word=mark)


def settle_marks(sheet: Sheet, layout: Layout, company: Company) -> None:
    """Until it is answered, a marked row is set aside, so that it raises nothing else."""
    for mark, rows in _marked(sheet, layout, company).items():
        answer = sheet.findings.ask(_question(mark, rows, layout))
        if answer in ("read", "retire"):
            for row in rows if layout.column("active") else ():
                if answer == "retire" or in_service(sheet.text(row, "active") or "yes") is None:
                    row.values["active"] = answer == "read"
        else:
            sheet.set_aside[mark] = rows
            sheet.leave_out(rows, quietly=True)
            if answer:
                said = {"mark": mark_text(mark), "rows": places(rows)}
                sheet.note(Message("Rows left out, since they are {mark}: {rows}.", **said))


def _question(mark: str, rows: list[Row], layout: Layout) -> Question:
    choices = {**SKIP, "read": Message("Read them like the others")}
    if layout.column("active") and mark != "hidden":
        choices["retire"] = Message("Read them as out of service")
    message = Message(
        "Rows that are {mark}: {rows}. What should be done with them?",
        mark=mark_text(mark),
        rows=places(rows),
    )
    # A firm may strike what it has billed, but tomorrow's "cancelled" will mean just that.
    once = choices if mark in _EACH_TIME else ("read",) if mark in MARKS else ()
    return Question(f"marked.{mark}", message, choices, choices.keys() - once)


def _marked(sheet: Sheet, layout: Layout, company: Company) -> dict[str, list[Row]]:
    # By column, the mark of each different cell that has one.
    marking = []
    for heading in sheet.headings:
        if test := _test_of(heading, sheet, layout, company):
            cells = {row.cells[heading.index] for row in sheet.rows} - {""}
            if marks := {cell: mark for cell in cells if (mark := test(cell_text(cell)))}:
                marking.append((heading.index, marks))
    found: dict[str, list[Row]] = defaultdict(list)
    for row in sheet.rows:
        written = (marks.get(row.cells[index]) for index, marks in marking)
        # A filter hides the cancelled rows too, and they are still cancelled.
        struck = "struck" if row.origin.mark == "struck" else None
        mark = struck or next(filter(None, written), None) or row.origin.mark
        if mark and (mark in found or mark in _LOOKS or len(found) < _MOST_WORDS):
            found[mark].append(row)
        elif mark:
            found["other"].append(row)
    return found


def _plain_mark(text: str, layout: Layout) -> str | None:
    """One that is all of its cell, or is set off from the rest: "Acme (cancelled)"."""
    parts = (MARK_FILLER.sub(" ", p) for p in _SET_OFF.split(text) if not re.search("[?？]", p))
    return next(filter(None, (banner_mark(part, layout) for part in parts)), None)


def _test_of(heading: Heading, sheet: Sheet, layout: Layout, company: Company) -> Test | None:
    """How a column's cell gives its row a mark, if it can."""
    column = heading.match.column if heading.match else None

    def mentioned(text: str) -> str | None:
        if not _WORDS.search(text):
            return None
        mark = next((mark for mark in layout.marks if MARKS[mark].search(text)), None)
        return None if mark is None or NOT_A_MARK.search(text) else mark

    def remarked(text: str) -> str | None:
        if (mark := mentioned(text)) is None or (sheet.exported and company.is_note(text)):
            return None
        # A name or an address may hold any word.
        is_remark = not sheet.exported and (column is None or column.holds == "notes")
        if is_remark and mark == "several":
            return mark
        passing = "retired" if mark == "retired" else "doubtful"
        return _plain_mark(text, layout) or (
            passing if is_remark and TELLING.search(text) else None
        )

    def of_status(text: str) -> str | None:
        if not (word := tidy(text)) or (STATUS_GOES_AHEAD.match(word) and not mentioned(word)):
            return None
        if mentioned(word):
            return _plain_mark(word, layout) or "doubtful"
        return word.strip("-–—/").casefold() or None

    def of_service(text: str) -> str | None:
        word = tidy(text)
        known = not word or in_service(word) is not None or PLACEHOLDER.fullmatch(word)
        return None if known else mentioned(word) or word.casefold()

    if column and column.holds == "status":
        return of_status
    if column and column.name == "active":
        return of_service if heading.match and heading.match.loose else None
    if column is None and heading.chosen:
        return None
    if column is None and (headed := banner_mark(heading.text, layout)):
        return lambda text: None if _NO.fullmatch(text) or PLACEHOLDER.fullmatch(text) else headed
    if column is None and "unconfirmed" in layout.marks and _CONFIRMED.fullmatch(heading.text):
        return lambda text: "unconfirmed" if _NO.fullmatch(text) else remarked(text)
    if column and sheet.exported and column.holds != "notes":
        return None
    return remarked if layout.marks else None
