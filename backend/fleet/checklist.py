"""Whether drivers check their lorries before use, and what they are asked."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from backend.company.edits import differences, record_edit
from backend.company.settings import Settings
from backend.database import transaction
from backend.errors import Invalid
from backend.forms import FieldError, Form, Name
from backend.language import translate
from backend.models.accounts import User
from backend.spelling import match_key
from scheduler_engine import Message

MOST_ITEMS = 20
_USUAL = (
    Message("Tyres, wheels and brakes"),
    Message("Lights, mirrors and horn"),
    Message("No oil, fuel or hydraulic leaks"),
    Message("Outriggers and pads"),
    Message("Boom, hook and safety catch"),
    Message("Controls, emergency stop and overload alarm"),
    Message("Slings, chains and straps"),
    Message("Crane stowed, papers on board"),
)
_LABELS = {"enabled": Message("Daily checks"), "items": Message("Checklist")}


class CheckItem(Form):
    text: Name
    text_zh: Name | None = None


def _usual_items() -> list[CheckItem]:
    return [CheckItem(text=str(item), text_zh=translate(item, "zh-Hant")) for item in _USUAL]


def _not_empty(items: list[CheckItem]) -> list[CheckItem]:
    if not items:
        raise FieldError(Message("Keep at least one item."))
    return items


class CheckSettings(Settings):
    key = "checks"

    enabled: bool = False
    items: Annotated[list[CheckItem], AfterValidator(_not_empty)] = Field(
        default_factory=_usual_items, max_length=MOST_ITEMS
    )


@transaction()
def change_checklist(form: CheckSettings, by: User | None) -> CheckSettings:
    names = [match_key(item.text) for item in form.items]
    for row, name in enumerate(names):
        if name in names[:row]:
            raise Invalid.of({f"items.{row}.text": Message("Name each item once.")})
    before = CheckSettings.load()
    after = CheckSettings.change(**form.model_dump(exclude_unset=True))
    if changes := differences(_described(before), _described(after), _LABELS):
        record_edit(Message("Changed the settings: {changes}.", changes=changes), by)
    return after


def item_text(item: Mapping[str, Any]) -> Message:
    """A stored item, in the reader's language if the firm wrote it in both."""
    return Message("{english}", english=item["text"], chinese=item.get("text_zh") or item["text"])


def _described(settings: CheckSettings) -> dict[str, object]:
    items = [" / ".join(filter(None, (item.text, item.text_zh))) for item in settings.items]
    return {"enabled": settings.enabled, "items": items}
