"""Why a rule stops a lorry, in a planner's words. `rules` decides; this only explains."""

from scheduler_engine.fleet import Fleet
from scheduler_engine.messages import Message
from scheduler_engine.problem import RATING_RADIUS_M, Lorry, Order

MOUNTINGS = {"front": Message("front"), "centre": Message("centre"), "rear": Message("rear")}
TIME_OFF = {
    "leave": Message("leave"),
    "workshop": Message("workshop"),
    "breakdown": Message("breakdown"),
    "lapsed papers": Message("lapsed papers"),
    "missing papers": Message("missing papers"),
    "not qualified": Message("the driver may not operate this type of crane"),
    "stop work": Message("stop work"),
    "unsafe defect": Message("unsafe defect"),
    "day off": Message("day off"),
    "closed day": Message("closed day"),
}


def _metres(figure: float | None) -> Message:
    return Message("not recorded") if figure is None else Message("{length} m", length=figure)


def _tonnes(figure: float | None) -> Message:
    return Message("not recorded") if figure is None else Message("{weight} t", weight=figure)


def _hours(minutes: float | None) -> float:
    return round((minutes or 0) / 60, 2)


def crane_rating(_fleet: Fleet, lorry: Lorry, order: Order) -> Message:
    return Message(
        "Needs {need} t·m; the crane is {has} t·m.", need=order.moment, has=lorry.ton_metres
    )


def load_chart(_fleet: Fleet, _lorry: Lorry, order: Order) -> Message:
    radius = RATING_RADIUS_M if order.radius_m is None else order.radius_m
    return Message(
        "The load chart does not allow {lift} t at {radius} m.", lift=order.lift_t, radius=radius
    )


def reach(_fleet: Fleet, lorry: Lorry, order: Order) -> Message:
    has = _metres(lorry.reach_m)
    return Message("Needs {need} m of reach; the reach is {has}.", need=order.radius_m, has=has)


def payload(_fleet: Fleet, lorry: Lorry, order: Order) -> Message:
    has = _tonnes(lorry.payload_t)
    if order.payload_t is None:
        return Message(
            "The piece to carry is {need} t; the payload is {has}.", need=order.lift_t, has=has
        )
    return Message("The load is {need} t; the payload is {has}.", need=order.payload_t, has=has)


def deck(_fleet: Fleet, lorry: Lorry, order: Order) -> Message:
    length = lorry.deck_length_m
    if order.length_m is not None and (length is None or length < order.length_m):
        return Message(
            "The load is {need} m long; the deck length is {has}.",
            need=order.length_m,
            has=_metres(length),
        )
    return Message(
        "The load is {need} m wide; the deck width is {has}.",
        need=order.width_m,
        has=_metres(lorry.deck_width_m),
    )


def gross_weight(_fleet: Fleet, lorry: Lorry, order: Order) -> Message:
    has = _tonnes(lorry.gvw_t)
    if order.max_gvw_t is not None and (lorry.gvw_t is None or lorry.gvw_t > order.max_gvw_t):
        return Message(
            "The site allows {limit} t gross; the lorry is {has}.", limit=order.max_gvw_t, has=has
        )
    return Message(
        "Needs at least {need} t gross; the lorry is {has}.", need=order.min_gvw_t, has=has
    )


def equipment(_fleet: Fleet, lorry: Lorry, order: Order) -> Message:
    if order.crane_type is not None and order.crane_type != lorry.crane_type:
        return Message("Needs a {type} crane.", type=order.crane_type)
    if order.mounting is not None and order.mounting != lorry.mounting:
        return Message("Needs a crane mounted at the {place}.", place=MOUNTINGS[order.mounting])
    lacking = [feature for feature in order.features if feature not in lorry.features]
    return Message("Lacks {features}.", features=", ".join(lacking))


def site_access(_fleet: Fleet, lorry: Lorry, order: Order) -> Message:
    if lorry.driver in order.barred_drivers:
        return Message("Driver {driver} is barred from this job.", driver=lorry.driver)
    return Message("Not among the lorries allowed on this job.")


def availability(_fleet: Fleet, lorry: Lorry, order: Order) -> Message:
    touched = (s for s in lorry.unavailable if s.start < order.end and s.end > order.start)
    if reason := next((span.reason for span in touched if span.reason), None):
        return Message("Not available: {reason}.", reason=TIME_OFF.get(reason, reason))
    return Message("Not available at that time.")


def job_length(fleet: Fleet, _lorry: Lorry, _order: Order) -> Message:
    hours = _hours(fleet.problem.max_shift_minutes)
    return Message("The job is longer than the {hours}-hour shift limit.", hours=hours)


def rest(fleet: Fleet, _lorry: Lorry, _order: Order) -> Message:
    if not fleet.problem.min_rest_minutes:
        return Message("Too close to a job on another day.")
    hours = _hours(fleet.problem.min_rest_minutes)
    return Message("Too close to a job on another day; the rest is {hours} hours.", hours=hours)


def overlap(fleet: Fleet, order: Order, other: Order) -> Message:
    earlier, later = sorted((order, other), key=lambda job: job.start)
    if earlier.end > later.start:
        return Message("Busy with {order}.", order=other.id)
    minutes = fleet.travel.minutes(earlier.dropoff, later.pickup)
    return Message(
        "No time for the {minutes}-minute drive to or from {order}.",
        minutes=minutes,
        order=other.id,
    )


def shift_span(fleet: Fleet, _order: Order, other: Order) -> Message:
    return Message(
        "With {order} the day would pass the {hours}-hour shift limit.",
        order=other.id,
        hours=_hours(fleet.problem.max_shift_minutes),
    )
