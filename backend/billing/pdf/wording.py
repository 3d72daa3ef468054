"""Words and file names that invoices and statements share."""

import re
from collections.abc import Iterable
from datetime import date

from backend.billing.pdf.document import Labels, Pair, Party
from backend.company.calendar import day_text
from backend.language import Language, translate
from backend.models.base import Json
from scheduler_engine import Message


class Words:
    def __init__(self, language: Language) -> None:
        self.language = language

    def __call__(self, text: Message | Json | str) -> str:
        """Takes a message, a stored one, or a user's own text."""
        return text if isinstance(text, str) else translate(text, self.language)

    def day(self, day: date) -> str:
        return self(day_text(day, with_year=True))

    def period(self, first: date, last: date) -> str:
        if first == last:
            return self.day(last)
        return f"{self(day_text(first, first.year != last.year))} – {self.day(last)}"

    def pairs(self, pairs: Iterable[tuple[Message, Message | str | None]]) -> list[Pair]:
        """One with no value is left out."""
        return [(self(label), self(value)) for label, value in pairs if value]

    def labels(self, to: Message) -> Labels:
        lacking = Message(
            "Characters that this PDF's font lacks are shown as □ or without their accent: {codes}",
            codes="{codes}",
        )
        page = Message("Page {page} of {pages}", page="{page}", pages="{pages}")
        return Labels(self(to), self(page), self(lacking), self(Message("Signed tickets")))


def party(details: Json) -> Party:
    lines = (details.get(name) for name in ("address", "phone", "registration"))
    return Party(details["name"], "\n".join(filter(None, lines)))


def dotted(*parts: str | None) -> str:
    return " · ".join(filter(None, parts))


def file_name(name: str) -> str:
    """Safe on any system, and in a zip."""
    safe = "".join(each if each.isprintable() else " " for each in name)
    return re.sub(r'[\\/:*?"<>|=%]', "-", safe).strip(". ")[:80] + ".pdf"
