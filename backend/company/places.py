"""The zone that people mean by a place."""

from backend.company.zones import find_zone
from backend.forms import FieldError
from scheduler_engine import Message


def zone_of(place: str) -> str:
    """Raises `FieldError` where it names no zone, or more than one."""
    if zone := find_zone(place):
        return zone
    raise FieldError(Message("There is no zone called “{name}”.", name=place))
