"""Indexed columns that hold another column as a search spells it."""

import unicodedata
from collections.abc import Callable
from typing import Any

from sqlalchemy import String
from sqlalchemy.orm import MappedColumn, mapped_column

from backend.spelling import unaccented, word_key

# A local number. What comes before it, such as +852, is typed by some and left out by others.
_PHONE_DIGITS = 8


def text_key(text: str | None) -> str | None:
    return unaccented(word_key(text or "")) or None


def phone_key(phone: str | None) -> str | None:
    narrow = unicodedata.normalize("NFKC", phone or "")
    return "".join(c for c in narrow if c in "0123456789")[-_PHONE_DIGITS:] or None


def key_column(source: str, key_of: Callable[[str | None], str | None]) -> MappedColumn[Any]:
    """Filled on any insert. The model keeps it up to date with `@validates(source)`."""
    # Only in byte order do the keys with one prefix lie side by side in the index.
    in_byte_order = String().with_variant(String(collation="C"), "postgresql")
    return mapped_column(
        in_byte_order, default=lambda row: key_of(row.get_current_parameters().get(source))
    )
