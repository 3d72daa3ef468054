"""Dates that may be years away, so that the nearest such day is no safe reading."""

from backend.spreadsheets.dates import lacks_year
from backend.spreadsheets.sheet import Row, Sheet
from scheduler_engine import Message


def need_year(sheet: Sheet, row: Row, *names: str) -> None:
    for name in names:
        if row.values.get(name) and lacks_year(sheet.text(row, name)):
            sheet.refuse(row, name, Message("Write this date with its year."))
