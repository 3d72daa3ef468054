"""The company's words for crane types, equipment and jobs, which plans match letter for letter."""

import json
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from sqlalchemy import Text, cast, select
from sqlalchemy.orm import InstrumentedAttribute

from backend.database import remembered
from backend.models.base import db
from backend.models.fleet import Driver, Lorry
from backend.models.planning import PastJob
from backend.models.sales import Order
from backend.spelling import word_key

_Column = InstrumentedAttribute[Any]
_SYNONYMS = {
    "knuckle": "knuckle knuckle-boom folding articulated 摺臂 摺臂式 摺疊 曲臂",
    "telescopic": "telescopic telescopic-boom straight-boom 直臂 直臂式 伸縮 伸縮臂 伸縮式",
}
_CRANE_TYPES = {word_key(word): kind for kind, words in _SYNONYMS.items() for word in words.split()}


def words_in_use() -> frozenset[str]:
    """Reads every order."""
    single = (Lorry.crane_type, Order.crane_type, Order.nature, PastJob.nature)
    return _words(single, (Lorry.features, Order.features, Driver.crane_types))


def words_of_fleet() -> frozenset[str]:
    """Read once in a transaction, since an import asks for each row."""
    if not (known := remembered("fleet_words")):
        known["all"] = _words((Lorry.crane_type,), (Lorry.features,))
    return frozenset(known["all"])


def _words(single: Iterable[_Column], listed: Iterable[_Column]) -> frozenset[str]:
    words = {word for column in single for word in db.session.scalars(select(column).distinct())}
    for column in listed:
        for text in db.session.scalars(select(cast(column, Text)).distinct()):
            words.update(json.loads(text))
    return frozenset(filter(None, words))


def known_word(text: str, words: frozenset[str]) -> str:
    """An order's "Fly Jib" must be the fleet's "fly-jib", or no lorry has it."""
    if text.lower() in words:
        return text
    return _by_key(words).get(_blind(text), text)


@lru_cache(maxsize=1)
def _by_key(words: frozenset[str]) -> dict[str, str]:
    return {_blind(word): word for word in sorted(words)}


def _blind(word: str) -> str:
    # The point in "2.5t hook" matters, so figures keep their marks.
    return word.lower() if re.search(r"\d", word) else word_key(word) or word


def known_crane_type(text: str, words: frozenset[str]) -> str:
    word = known_word(text, words)
    return word if word.lower() in words else _CRANE_TYPES.get(word_key(word), word)
