"""What a price is in, and what it is for: its currency, and an hour or the whole job."""

import re
from collections import defaultdict
from decimal import Decimal
from functools import cache
from typing import Any

from backend.company.money import decimals_of
from backend.spelling import tidy
from backend.spreadsheets.columns import UNITS, Column
from backend.spreadsheets.files.grid import Cell, cell_text
from backend.spreadsheets.findings import Question
from backend.spreadsheets.headings import Heading
from backend.spreadsheets.sheet import SKIP, Row, Sheet, places
from backend.spreadsheets.vocabulary import BEFORE_A_UNIT, PERIODS, SIGNS, STRANGE_PRICE
from scheduler_engine import Message

_SIGN = re.compile("|".join(rf"(?<![a-z]){re.escape(s)}(?![a-z])" for s in SIGNS), re.IGNORECASE)
_CODE = re.compile(r"(?<![A-Za-z])[A-Z]{3}(?![A-Za-z])")
_PER_JOB = re.compile(r"(?:per |/ ?)(?:job|trip|lift)\b|[每/][單单次程]", re.IGNORECASE)

Charged = list[tuple[Row, str, Heading, Column]]
"""Each price that is for a period: its row, that period, and where it stands."""


def settle_prices(sheet: Sheet, titles: list[Cell], currency: str) -> Charged:
    """Leaves each price's cell a bare figure."""
    asides = " ".join(p for t in titles for p in BEFORE_A_UNIT.split(tidy(cell_text(t)))[1:])
    titled = " ".join(map(cell_text, titles))
    unread = [heading.index for heading in sheet.headings if heading.match is None]
    foreign, charged = defaultdict(list), []
    for heading in sheet.headings:
        column = heading.match.column if heading.match else None
        if column is None or UNITS.get(column.holds, "none") is not None:
            continue
        if strange := STRANGE_PRICE.search(f"{heading.whole} {asides}".lower()):
            message = Message(
                "“{heading}” is marked “{mark}”. Give each price in full, before tax.",
                heading=heading.title,
                mark=strange[0],
            )
            sheet.findings.refuse(message)
        headed_sign = _sign_in(heading.whole) or _sign_in(asides)
        headed_period = _period_in(heading.whole) or _period_in(titled)
        for row in sheet.rows:
            if not (text := tidy(cell_text(row.cells[heading.index]))):
                continue
            sign = _sign_in(text) or headed_sign
            if sign and currency not in SIGNS.get(sign.lower(), sign).split():
                foreign[sign].append(row)
            if column.per_job:
                period = _period_in(text) or headed_period or _opens_a_remark(row, unread)
                if period and period != "job":
                    charged.append((row, period, heading, column))
            if isinstance(row.cells[heading.index], str):
                row.cells[heading.index] = _bare(text, column)
    for sign, rows in foreign.items():
        _ask_currency(sheet, sign, rows, currency)
    return charged


def charge_whole_jobs(sheet: Sheet, charged: Charged, timed: bool) -> None:
    """Turns each price by the hour or the day into a job's. `timed` rows have their own hours."""
    kept = set(map(id, sheet.rows))
    for row, period, heading, column in charged:
        assert heading.match
        key = heading.match.key
        holder: dict[Any, Any] = row.values if key is None else row.values.get(column.name, {})
        if id(row) not in kept or (price := holder.get(key or column.name)) is None:
            continue
        if period == "unit":
            sheet.refuse(row, column.name, Message("Give the price of a whole job."))
        elif timed and period == "hour":
            message = Message(
                "“{heading}” is by the hour. What does the job cost?", heading=heading.title
            )
            choices = {"booked": Message("That, for each hour that is booked"), **SKIP}
            if sheet.findings.ask(Question("per.hour", message, choices, ["booked"])) == "skip":
                sheet.leave_out([row])
            row.values["hourly"] = (*row.values.get("hourly", ()), column.name)
        elif count := sheet.findings.ask(_period_question(period, heading, price)):
            holder[key or column.name] = times(price, Decimal(count))


def times(price: Decimal | float, count: Decimal) -> Decimal | float:
    return type(price)(round(Decimal(str(price)) * count, max(decimals_of(), 2)))


def _period_question(period: str, heading: Heading, price: Decimal | float) -> Question:
    if period == "hour":
        message = Message(
            "“{heading}” is by the hour, but a price here is for a whole job. "
            "How many hours is a job charged?",
            heading=heading.title,
        )
        counts, figure = ("4", "8", "1"), Message("Hours")
    else:
        message = Message(
            "“{heading}” is by the day, but a price here is for a whole job. "
            "How many days is a job charged?",
            heading=heading.title,
        )
        counts, figure = ("1", "0.5", "2"), Message("Days")
    choices = {
        n: Message(
            "{n}, so {price} becomes {whole}",
            n=n,
            price=price,
            whole=Decimal(str(price)) * Decimal(n),
        )
        for n in counts
    }
    return Question(f"per.{period}", message, choices, figure=figure)


def _ask_currency(sheet: Sheet, sign: str, rows: list[Row], currency: str) -> None:
    message = Message(
        "Prices in {sign}: {rows}. Your currency is {currency}, and nothing is converted. "
        "If that setting is wrong, change it first.",
        sign=sign,
        rows=places(rows),
        currency=currency,
    )
    choices = {"same": Message("Take the same figures as {currency}", currency=currency), **SKIP}
    code = SIGNS.get(sign.lower(), sign).split()[0]
    if sheet.findings.ask(Question(f"currency.{code}", message, choices, choices)) == "skip":
        sheet.leave_out(rows)


@cache
def _codes() -> frozenset[str]:
    from babel.numbers import list_currencies

    # These are words too, and far likelier so in a heading.
    return frozenset(list_currencies()) - {"ALL", "TOP", "TRY", "CUP", "PEN", "GEL", "MAD", "BOB"}


def names_price_terms(word: str) -> bool:
    return bool(_sign_in(word) or _period_in(word) or _period_in(f"per {word}"))


def _sign_in(text: str) -> str | None:
    code = next((code for code in _CODE.findall(text) if code in _codes()), None)
    return code or next(iter(_SIGN.findall(text)), None)


def _period_in(text: str) -> str | None:
    if _PER_JOB.search(text):
        return "job"
    return next((name for name, words in PERIODS.items() if words.search(text.lower())), None)


def _opens_a_remark(row: Row, unread: list[int]) -> str | None:
    """As in "per hour, 4 at least". Further in, it is likelier the overtime's."""
    texts = [cell_text(row.cells[index]).strip().lower() for index in unread]
    return next((name for name, words in PERIODS.items() if any(map(words.match, texts))), None)


def _bare(text: str, column: Column) -> str:
    if sign := _sign_in(text):
        text = _SIGN.sub("", text.replace(sign, ""))
    if column.per_job and _period_in(text):
        text = re.sub("|".join(p.pattern for p in (_PER_JOB, *PERIODS.values())), "", text.lower())
    return text.strip()
