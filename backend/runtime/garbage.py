"""Python's cycle collector, set for a process that makes many long-lived objects."""

import gc

_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def collect_less_often() -> None:
    """At the default of 700, loading the application or a large day is largely collecting."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
