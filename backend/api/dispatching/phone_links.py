"""The links that ring a typed phone number, so that the app need not read one."""

from typing import Any

from pydantic import Field

from backend.api.http.views import View
from backend.dispatching.delivery import phone_numbers


class PhoneLink(View):
    number: str
    """As it was typed."""
    url: str


def links_of(field: str) -> Any:
    """The default of a view's `list[PhoneLink]`, from the text in an earlier field."""
    return Field(default_factory=lambda fields: _links(fields.get(field)))


def _links(phone: str | None) -> list[PhoneLink]:
    return [PhoneLink(number=number.typed, url=number.url) for number in phone_numbers(phone)]
