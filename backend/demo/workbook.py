"""A week's bookings as an office keeps them, for a visitor to import."""

import io
from datetime import date, timedelta

import xlsxwriter

from backend.company import calendar

_HEADINGS = (
    "Job No.",
    "Client",
    "Job type",
    "Time",
    "From",
    "To",
    "Lift (kg)",
    "Radius (m)",
    "Qty",
)
_WIDTHS = (8, 26, 12, 13, 16, 16, 10, 11, 5)
_PAIR = ("Red Junk Engineering", "machinery", "9:00-1:00", "Tsing Yi", "Fo Tan", 4000, 6, 2)
_CALLED_OFF = ("Pearl Gate Glazing", "glass", "10:00-12:00", "Kwai Chung", "Central", 1500, 8, 1)
_STEEL = ("Jade Peak Steel", "steel", "8:00-12:00", "Kwai Chung", "Tseung Kwan O", 2500, 8, 1)
_OFFICE = ("Silver Carp Builders", "site office", "2:00-5:00", "火炭", "Mong Kok", 3000, 5, 1)
_BOX = ("Banyan Hill Logistics", "container", "AM", "Tsing Yi", "Kowloon Bay", 5000, 4, 1)
_DAYS = (
    (_PAIR, _BOX),
    (_STEEL, _OFFICE),
    (_STEEL, _CALLED_OFF, _OFFICE),
    (_BOX,),
    (_STEEL, _OFFICE),
)


def monday_in(weeks: int) -> date:
    today = calendar.today()
    return today + timedelta(weeks=weeks, days=-today.weekday())


def week_of_bookings(monday: date) -> bytes:
    """A tab a day, each counting from 1, with towns, twelve-hour times and a struck row."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold, struck = book.add_format({"bold": True}), book.add_format({"font_strikeout": True})
        for offset, jobs in enumerate(_DAYS):
            tab = book.add_worksheet(f"{monday + timedelta(days=offset):%d %b}")
            tab.write_row(0, 0, _HEADINGS, bold)
            for number, job in enumerate(jobs, 1):
                tab.write_row(number, 0, (number, *job), struck if job is _CALLED_OFF else None)
            for column, width in enumerate(_WIDTHS):
                tab.set_column(column, column, width)
    return file.getvalue()
