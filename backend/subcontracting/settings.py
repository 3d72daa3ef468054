from datetime import time
from typing import Annotated, Literal

from pydantic import Field

from backend.company import audit
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.company.settings import Settings, WallTime
from backend.database import transaction
from backend.models.accounts import User
from scheduler_engine import Message

CostBasis = Literal["tonnage", "prices", "revenue"]


class OfferSettings(Settings):
    key = "offers"

    needs_approval: bool = False
    offer_late_orders: bool = False
    """A late or same-day order that no lorry can take is offered without waiting for a planner."""
    answer_minutes: Annotated[int, Field(ge=1, le=24 * 60)] = 30
    night_starts: WallTime = time(22)
    night_ends: WallTime = time(7)
    """The timer stands still between the two. With both the same, it never does."""
    urgent_hours: Annotated[int, Field(ge=0, le=48)] = 3
    """A job that starts before the night has been over this long cannot wait for the morning."""
    cost_basis: CostBasis = "tonnage"


@transaction()
def change_settings(form: OfferSettings, by: User | None) -> OfferSettings:
    audit.record(Message("Changed the subcontracting settings."), by)
    hint(STAFF_ROOM, Topic.OFFERS)
    return OfferSettings.change(**form.model_dump(exclude_unset=True))
