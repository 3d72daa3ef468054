"""A finished replay's sums, by the month and against what each lorry costs."""

from decimal import Decimal

from backend.models.base import Json
from backend.models.planning import FleetReplay

_DAYS_A_MONTH = Decimal("365.25") / 12


def findings_of(replay: FleetReplay) -> Json | None:
    if not (result := replay.result):
        return None
    # Days with no work count, since the lorry is paid for on those too.
    days = (replay.last_day - replay.first_day).days + 1 - len(result["refused_days"])
    both = zip(replay.changes, result["changes"], strict=True)
    return result | {"days": days, "changes": [_monthly(a | found, days) for a, found in both]}


def _monthly(change: Json, days: int) -> Json:
    hire = round(Decimal(change["hire_cost"]) * _DAYS_A_MONTH / max(1, days), 2)
    gain = None
    if change["monthly_cost"] is not None:
        cost = Decimal(change["monthly_cost"])
        gain = hire - cost if change["kind"] == "one-more" else cost - hire
    return change | {"monthly_hire_cost": hire, "monthly_gain": gain}
