"""Long work as many short transactions, so that no tap waits behind it."""

import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from backend.database import transaction

BATCH = 100
# A writer in another process polls for SQLite's lock, and would never find it free.
PAUSE_SECONDS = 0.1
_Key = TypeVar("_Key")


def in_batches(keys: Sequence[_Key], work: Callable[[Sequence[_Key]], int]) -> int:
    """Adds up what `work` counts. The keys were read with no lock, so it must check them again."""
    done = 0
    for first in range(0, len(keys), BATCH):
        if first:
            time.sleep(PAUSE_SECONDS)
        with transaction():
            done += work(keys[first : first + BATCH])
    return done
