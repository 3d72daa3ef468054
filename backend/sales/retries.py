"""Idempotency keys: a booking that is sent again gives the first, and makes no other."""

from typing import TypeVar

from sqlalchemy import select

from backend.accounts.request_keys import digest_of as digest_of
from backend.accounts.request_keys import key_of as key_of
from backend.errors import Conflict
from backend.models.base import db
from backend.models.hires import Hire
from backend.models.sales import Order
from scheduler_engine import Message

Booked = TypeVar("Booked", Order, Hire)


def first_try(model: type[Booked], key: str | None, digest: str | None) -> Booked | None:
    """A form can change from an order to a hire between two tries, so the key counts for both."""
    for kind in (Order, Hire) if key else ():
        if earlier := db.session.scalar(select(kind).filter_by(request_key=key)):
            if isinstance(earlier, model) and earlier.request_digest == digest:
                return earlier
            reused = Message("This Idempotency-Key was used for a different order.")
            raise Conflict(reused, code="key-reused")
    return None
