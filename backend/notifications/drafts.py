"""Letters that are written only as they leave, so that the outbox never holds their files.

A higher layer takes a lane of its own, and lists its `Author` here.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from backend.models.notifications import OutboxMessage

WITHDRAWN = "withdrawn"
"""The error of a letter whose author no longer had anything to say."""


class Draft(NamedTuple):
    title: str
    body: str
    path: str
    pdfs: Sequence[tuple[str, bytes]] = ()
    """Each with its file's name."""


class Author(NamedTuple):
    write: Callable[[int], Draft | None]
    """Given the outbox row's id before each try, outside any transaction. None withdraws it."""
    tried: Callable[[OutboxMessage], None]
    """Called in the transaction that records each try."""


AUTHORS: dict[str, Author] = {}
"""By lane."""
