"""Finding a person's names, phone numbers and mail addresses in stored words."""

import json
import re
from collections.abc import Collection, Iterable
from typing import Any

from sqlalchemy import ColumnElement, Text, cast, false, or_

from backend.models.search_keys import phone_key
from backend.privacy.copies import GONE, Column
from backend.spelling import match_key

SHORTEST_PHONE = 7


class Mentions:
    """`reaches` are numbers and addresses. `others` are longer names: “Chan Kee” is not “Chan”."""

    def __init__(
        self, names: Iterable[str], reaches: Iterable[str], stand_in: str, others: Iterable[str]
    ) -> None:
        # A bare staff number names nobody once its record has gone, and could be any figure.
        names = [name for name in names if any(map(str.isalpha, name))]
        reaches = list(reaches)
        numbers = [key for each in reaches if "@" not in each and (key := long_number(each))]
        self._stand_in = stand_in
        self._whole = {match_key(name): stand_in for name in names}
        self._whole |= dict.fromkeys(map(match_key, reaches), GONE)
        self._clues = {*names, *reaches, *(number[-4:] for number in numbers)}
        spelt = _any_of(each for each in reaches if "@" in each or long_number(each))
        # With or without its dialling code, however it is spaced.
        spaced = (r"\+?(?:\d ?){0,5}" + r"[ .()-]{0,2}".join(each) + r"(?!\d)" for each in numbers)
        self._pattern = re.compile(
            f"(?P<other>{_any_of([*others, stand_in])})"
            f"|(?P<reach>{'|'.join([spelt, *spaced])})"
            f"|{_any_of(name for name in names if len(name.encode()) > 2)}"
        )

    def may_be_in(self, column: Column) -> ColumnElement[bool]:
        """Saves reading the rows that cannot hold one. Stored JSON has its Chinese escaped."""
        clues = self._clues | {json.dumps(clue)[1:-1] for clue in self._clues}
        text = cast(column, Text)
        return or_(false(), *(text.icontains(clue, autoescape=True) for clue in clues))

    def whole(self, text: str) -> str:
        return self._whole.get(match_key(text), text)

    def within(self, text: str) -> str:
        return self._whole.get(match_key(text)) or self._pattern.sub(self._replacement, text)

    def in_json(self, stored: Any, fields: Collection[str], words: bool = False) -> Any:
        """In the values of stored messages, and under the keys in `fields`. The rest is data."""
        if isinstance(stored, str):
            return self.within(stored) if words else stored
        if isinstance(stored, list):
            return [self.in_json(item, fields, words) for item in stored]
        if not isinstance(stored, dict):
            return stored
        if "template" in stored:
            return stored | {"values": self.in_json(stored["values"], fields, True)}
        return {key: self.in_json(v, fields, words or key in fields) for key, v in stored.items()}

    def _replacement(self, found: re.Match[str]) -> str:
        return found["other"] or (GONE if found["reach"] else self._stand_in)


def long_number(text: str) -> str | None:
    """Its last digits, if there are enough of them to be one person's."""
    key = phone_key(text)
    return key if key and len(key) >= SHORTEST_PHONE else None


def _any_of(texts: Iterable[str]) -> str:
    return "|".join(map(_alone, sorted(set(texts), key=len, reverse=True))) or "(?!)"


def _alone(text: str) -> str:
    """Not as part of a longer word. One word keeps its case, since “Will” is not “will”."""
    letter = r"[0-9A-Za-zÀ-ɏ]"
    before = f"(?<!{letter})" if re.match(letter, text) else ""
    after = f"(?!{letter})" if re.match(letter, text[-1]) else ""
    spelt = re.escape(text)
    if "@" in text:
        return rf"(?<![0-9A-Za-z_.+-])(?i:{spelt})(?![.-]?[0-9A-Za-z])"
    return before + (f"(?i:{spelt})" if " " in text else spelt) + after
