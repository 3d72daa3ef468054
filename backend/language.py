"""Messages in a user's language. English is the key into each other language's catalogue.

A stored message holds its English, so a released key never leaves a catalogue.
"""

import json
from collections.abc import Iterable, Mapping
from functools import cache, reduce
from pathlib import Path
from typing import Any, Literal

from scheduler_engine import Message

Language = Literal["en", "zh-Hant"]
LOCALES = Path(__file__).parent / "locales"


def language_of(tag: str | None) -> Language:
    return "zh-Hant" if (tag or "").lower().startswith(("zh", "yue")) else "en"


def translate(message: Message | Mapping[str, Any], language: Language | None) -> str:
    """Renders a message, or one that was stored with `to_json`."""
    if not isinstance(message, Message):
        message = Message.from_json(message)
    catalogue = _catalogue(language or "en")
    return message.render(lambda template: catalogue.get(template, template))


def as_lines(lines: Iterable[Message]) -> Message:
    return reduce(lambda a, b: Message("{first}\n{second}", first=a, second=b), lines)


@cache
def _catalogue(language: Language) -> dict[str, str]:
    if language == "en":
        return {}
    return dict(json.loads((LOCALES / f"{language}.json").read_text(encoding="utf-8")))
