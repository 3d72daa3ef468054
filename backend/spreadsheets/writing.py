"""Any list or report as a CSV or XLSX file."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import Literal

import xlsxwriter

from backend.spreadsheets.vocabulary import DITTO as DITTO

Format = Literal["csv", "xlsx"]
Value = str | bool | int | float | Decimal | date | datetime | time | None
Rows = Iterable[Sequence[Value]]

# An apostrophe keeps a spreadsheet from running such text, and import from filling in a ditto.
# Import takes one off again, as it does from '0071, which is how people keep zeros.
_GUARDED = re.compile(rf"'*\s*([=+\-@]|({DITTO.pattern})$)|'+\d", re.IGNORECASE)
_MEASURED_ROWS = 200
_WIDEST_COLUMN = 50


def write_sheet(headers: Sequence[str], rows: Rows, file_format: Format) -> bytes:
    """A time is written as its own clock shows it, so pass it in the company's zone."""
    return _xlsx(headers, rows) if file_format == "xlsx" else _csv(headers, rows)


def unguarded(text: str) -> str:
    """The text as it was before `write_sheet` guarded it."""
    return text[1:] if text.startswith("'") and _GUARDED.match(text) else text


def value_text(value: Value) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{Decimal(repr(value)).normalize():f}"
        case Decimal():
            return f"{value:f}"
        case datetime():
            return f"{value:%Y-%m-%d %H:%M}"
        case time():
            return f"{value:%H:%M}"
    return str(value)


def _csv(headers: Sequence[str], rows: Rows) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_guarded, headers))
    writer.writerows(map(_guarded, row) for row in rows)
    # Without the mark, Excel reads the file in the computer's own code page.
    return text.getvalue().encode("utf-8-sig")


def _guarded(value: Value) -> str:
    return f"'{value}" if isinstance(value, str) and _GUARDED.match(value) else value_text(value)


def _xlsx(headers: Sequence[str], rows: Rows) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True, "remove_timezone": True}) as book:
        sheet = book.add_worksheet()
        heading = book.add_format({"bold": True, "bottom": 1})
        # A text cell stays text when someone edits it, so 0071 keeps its zeros.
        text = book.add_format({"num_format": "@"})
        clocks = {
            datetime: book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
            date: book.add_format({"num_format": "yyyy-mm-dd"}),
            time: book.add_format({"num_format": "hh:mm"}),
        }
        widths = {column: _width(header) + 2 for column, header in enumerate(headers)}
        for column, header in enumerate(headers):
            sheet.write_string(0, column, header, heading)
        last = 0
        for last, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                if isinstance(value, str) and value:
                    # A workbook runs no text, so only what import would misread is guarded.
                    misread = value.startswith(("'", '="')) or DITTO.fullmatch(value)
                    shown = _guarded(value) if misread else value
                    sheet.write_string(last, column, shown, text)
                elif isinstance(value, bool):
                    sheet.write_string(last, column, value_text(value))
                elif isinstance(value, date | time):
                    sheet.write_datetime(last, column, value, clocks[type(value)])
                elif isinstance(value, int | float | Decimal):
                    sheet.write_number(last, column, float(value))
                if last <= _MEASURED_ROWS:
                    widths[column] = max(widths.get(column, 0), _width(value_text(value)))
        for column, width in widths.items():
            sheet.set_column(column, column, min(width + 2, _WIDEST_COLUMN))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, last, len(headers) - 1)
    return file.getvalue()


def _width(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in text)
