"""A rate card's hours and percentages, which a sheet may give in other units."""

import re
import unicodedata
from decimal import Decimal

from backend.spelling import SpellingError, read_number
from backend.spreadsheets.columns import Column
from backend.spreadsheets.findings import Question
from backend.spreadsheets.headings import Heading
from backend.spreadsheets.kinds.rate_columns import BY_CLASS, HOURS, PERCENTS, PRICES
from backend.spreadsheets.sheet import Row, Sheet
from scheduler_engine import Message

_PERCENT = re.compile(r"\+? ?([0-9]{1,4}(?:[.,][0-9]+)?) ?(%?)")
_SAYS_PERCENT = re.compile("%|percent|百分|率")
_DAYS = re.compile(r"([0-9.]+) ?(days?|[天日])")
_IN_DAYS = re.compile(r"\((in )?(days?|[天日])\)")
_IN_MINUTES = re.compile(r"\((in )?(mins?|minutes|分鐘?)\)")
_NO_PRICE = re.compile(r"\(.*(%|percent|\bx\b|×|倍|[0-9] ?(min|分)|half.hour|半小時).*\)")
# Excel keeps 30% as 0.3, and time and a half is written 1.5.
_LEAST_SURE = {"night_percent": 3, "holiday_percent": 3, "tax_percent": 1}


def refuse_other_prices(sheet: Sheet) -> None:
    """A fee in percent, or a rate for 15 minutes, is not the price that its column holds."""
    for column in PRICES:
        heading = sheet.heading(column.name)
        if heading and _NO_PRICE.search(_title(heading)):
            message = Message(
                "A card cannot hold “{heading}”. Give “{label}” as a sum of money, or ignore it.",
                heading=heading.title,
                label=column.label,
            )
            sheet.findings.refuse(message)


def name_class_prices(sheet: Sheet) -> None:
    """Prices that stand under their classes do not say what they are for."""
    if sheet.heading(BY_CLASS.name):
        choices = {column.name: column.label for column in PRICES[:3]}
        message = Message(
            "What are the prices under each class? A new card needs its hourly rate first."
        )
        name = sheet.findings.ask(Question("unit.prices", message, choices, choices))
        sheet.rows = [row for row in sheet.rows if BY_CLASS.stands_for in row.values or row.wrong]
        for row in sheet.rows:
            row.values[name or PRICES[0].name] = row.values.pop(BY_CLASS.stands_for, None)


def read_figures(sheet: Sheet, row: Row) -> None:
    """Puts numbers in place of their text. A cell in doubt counts as wrong."""
    for column in (*HOURS, *PERCENTS):
        if (text := row.values.get(column.name)) and (heading := sheet.heading(column.name)):
            title = _title(heading)
            try:
                if column in HOURS:
                    figure: Decimal | None = _hours(_plain(text), title, column)
                else:
                    figure = _percent(sheet, _plain(text), title, column, heading.title)
            except SpellingError as error:
                sheet.refuse(row, column.name, error.message)
                continue
            row.values[column.name] = None if figure is None else float(figure)
            row.wrong += (column.name,) * (figure is None)


def percent_cell(name: str, figure: float) -> float | str:
    """With its sign, where the bare figure would be asked about."""
    return f"{figure:g}%" if 0 < figure <= _LEAST_SURE[name] else figure


def _title(heading: Heading) -> str:
    return _plain(f"{heading.text} ({heading.under})")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _hours(text: str, title: str, column: Column) -> Decimal:
    in_days = _DAYS.fullmatch(text)
    # A day's notice is 24 hours, but a day's hire is not.
    if (in_days or _IN_DAYS.search(title)) and column.name != "cancellation_hours":
        raise SpellingError(Message("Give this in hours, not days."))
    each = 24 * 60 if in_days or _IN_DAYS.search(title) else 1 if _IN_MINUTES.search(title) else 60
    return read_number(in_days[1] if in_days else text, "minutes", bare_factor=Decimal(each)) / 60


def _percent(sheet: Sheet, text: str, title: str, column: Column, heading: str) -> Decimal | None:
    """None while it is a question."""
    if not (parts := _PERCENT.fullmatch(text)):
        raise SpellingError(Message("Must be a percentage, such as 30%."))
    figure = Decimal(parts[1].replace(",", "."))
    small = figure <= _LEAST_SURE[column.name]
    if parts[2] or not figure or (_SAYS_PERCENT.search(title) and not small):
        return figure
    readings = {"percent": figure, "fraction": figure * 100, "times": (figure - 1) * 100}
    choices = {
        way: Message("{percent}% is added", percent=f"{percent.normalize():f}")
        for way, percent in readings.items()
        if way == "percent" or (small and percent >= 0)
    }
    message = Message(
        "What does {figure} mean under “{heading}”? A card cannot hold a sum of money there.",
        figure=parts[1],
        heading=heading,
    )
    # Asked apart, so that what is said of 0.3 is never taken for 30.
    name = f"unit.{column.name}" + ("" if not small else ".under-1" if figure < 1 else ".small")
    answer = sheet.findings.ask(Question(name, message, choices, tuple(choices)))
    return readings[answer] if answer else None
