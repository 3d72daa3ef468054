"""Seven days' orders against the fleet, by crane class, so that a shortage shows days ahead.

It counts ratings and booked hours. Reach, equipment and travel are left to the day's plan.
Open quotes are pencilled in beside the orders, and take nothing from the fleet's figures.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

from sqlalchemy import exists, select

from backend import clock
from backend.company import calendar
from backend.dispatching.holdings import HELD
from backend.fleet.roster import LAPSED_PAPERS, LONGEST_JOB, Absence, Pair, Rota
from backend.fleet.time_off import reason_text
from backend.fleet.working_days import CLOSED_DAY, DAY_OFF
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.quotes import Quotation
from backend.models.sales import Order, Status
from backend.sales.quote_form import hire_form_of
from backend.sales.quotes import is_open
from scheduler_engine import Message
from scheduler_engine.problem import moment_of

DAYS = 7


class Demand(NamedTuple):
    """One lorry, of this class or a larger one."""

    day: date
    start: datetime
    end: datetime
    size: int
    """The class's place, from the smallest. One past the largest is beyond the fleet."""


@dataclass(frozen=True)
class ClassLoad:
    needed: int
    """The most lorries at one time."""
    able: int
    """Those of the class that can work at that time or, with nothing booked, all day."""
    spare: int
    """The fewest left at any time, after the class has helped with smaller jobs."""
    short: int
    """The most that are lacking at one time, after larger cranes have helped."""
    short_at: datetime | None
    short_if_renewed: int
    """The same, if the papers that are valid today are renewed in time."""
    pencilled: int = 0
    """The most lorries at one time that open quotes ask for."""


@dataclass(frozen=True)
class Pencilled:
    """An open quote, on one of its days."""

    id: int
    ref: str
    customer: str
    lorries: int
    each: Demand


@dataclass(frozen=True)
class Away:
    reason: Message
    plates: list[str]


@dataclass(frozen=True)
class WeekDay:
    day: date
    closed: bool
    orders: int
    subcontracted: int
    """Those that a subcontractor has accepted, which are no demand on the fleet."""
    short: int
    """The most lorries of any class that are lacking at one time."""
    short_if_renewed: int
    loads: list[ClassLoad]
    away: list[Away]
    lapsing: list[Message]
    """The papers whose last day this is."""
    quotes: list[Pencilled] = field(default_factory=list)
    short_if_accepted: int = 0


@dataclass(frozen=True)
class WeekClass:
    ton_metres: float | None
    """None for the orders that are beyond every crane."""
    lorries: int


@dataclass(frozen=True)
class Week:
    classes: list[WeekClass]
    days: list[WeekDay]


def week_from(first: date) -> Week:
    days = [first + timedelta(n) for n in range(DAYS)]
    # From the day before, so that what lapsed earlier does not seem to lapse on the first day.
    rota = Rota(first - calendar.ONE_DAY, days[-1])
    fleet = Counter(lorry.ton_metres for lorry in rota.lorries)
    sizes = sorted(fleet)
    demands, hired = _booked(first, days[-1], sizes)
    quoted = _quoted(first, days[-1], sizes)
    classes = [WeekClass(size, fleet[size]) for size in sizes]
    if any(demand.size == len(sizes) for demand in demands + _if_accepted(quoted)):
        classes.append(WeekClass(None, 0))
    return Week(classes, [_day(day, rota, classes, demands, hired[day], quoted) for day in days])


def _booked(first: date, last: date, sizes: list[float]) -> tuple[list[Demand], Counter[date]]:
    taken = exists().where(
        HELD,
        Assignment.order_id == Order.id,
        Assignment.subcontractor_id.is_not(None),
        Order.status != Status.DECLINED,
    )
    query = select(
        Order.day, Order.start, Order.end, taken, Order.ton_metres, Order.lift_t, Order.radius_m
    ).where(
        Order.day.between(first - LONGEST_JOB, last),
        Order.end > calendar.at(first),
        Order.status != Status.CANCELLED,
    )
    demands, hired = [], Counter[date]()
    for day, start, end, is_hired, *lift in db.session.execute(query):
        if is_hired:
            hired[day] += 1
        else:
            demands.append(Demand(day, start, end, bisect_left(sizes, float(moment_of(*lift)))))
    return demands, hired


def _quoted(first: date, last: date, sizes: list[float]) -> list[Pencilled]:
    opens, closes = calendar.at(first), calendar.at(last + calendar.ONE_DAY)
    wanted = select(Quotation).where(is_open(), Quotation.end > opens, Quotation.start < closes)
    quoted = []
    for quote in db.session.scalars(wanted.order_by(Quotation.id)):
        order = hire_form_of(quote).order
        size = bisect_left(sizes, float(moment_of(order.ton_metres, order.lift_t, order.radius_m)))
        for start, end in quote.spans:
            if start < closes and end > opens:
                each = Demand(calendar.day_of(start), start, end, size)
                quoted.append(
                    Pencilled(quote.id, quote.ref, quote.customer_name, quote.lorries, each)
                )
    return quoted


def _if_accepted(quoted: list[Pencilled]) -> list[Demand]:
    return [quote.each for quote in quoted for _ in range(quote.lorries)]


def _day(
    day: date,
    rota: Rota,
    classes: list[WeekClass],
    demands: list[Demand],
    hired: int,
    quoted: list[Pencilled],
) -> WeekDay:
    first, last = calendar.at(day), calendar.at(day + calendar.ONE_DAY)
    pairs, place = rota.roster(day), {one.ton_metres: n for n, one in enumerate(classes)}
    own = [demand for demand in demands if demand.day == day]
    resting = [place[pair.lorry.ton_metres] for pair in pairs if _is_resting(pair)]
    work, maybe = _work_on(day, demands, resting), _if_accepted(quoted)
    crews = [(place[pair.lorry.ton_metres], pair.absences) for pair in pairs]
    renewed = [(size, [off for off in offs if not _is_renewable(off)]) for size, offs in crews]
    moments, hoped = (_moments(work, fleet, len(classes)) for fleet in (crews, renewed))
    all_day = Counter(size for size, offs in crews if not _during(offs, first, last))
    asked = _moments(_work_on(day, maybe, []), crews, len(classes))
    won = (
        _moments(_work_on(day, demands + maybe, resting), crews, len(classes)) if asked else moments
    )
    loads = [
        replace(
            _load(size, moments, hoped, all_day[size]),
            pencilled=max((moment.needed[size] for moment in asked), default=0),
        )
        for size in range(len(classes))
    ]
    return WeekDay(
        day=day,
        closed=rota.closed.include(day),
        orders=len(own) + hired,
        subcontracted=hired,
        short=max((sum(moment.short) for moment in moments), default=0),
        short_if_renewed=max((sum(moment.short) for moment in hoped), default=0),
        loads=loads,
        away=_away(rota, pairs, first, last),
        lapsing=[
            cause.text
            for cause in rota.absences.all()
            if cause.reason == LAPSED_PAPERS and cause.start == last
        ],
        quotes=[quote for quote in quoted if quote.each.day == day],
        short_if_accepted=max((sum(moment.short) for moment in won), default=0),
    )


def _work_on(day: date, demands: list[Demand], resting: list[int]) -> list[Demand]:
    first = calendar.at(day)
    own = [demand for demand in demands if demand.day == day]
    night = [demand for demand in demands if demand.day < day and demand.end > first]
    return own + [demand._replace(start=first) for demand in _beyond(night, resting)]


def _is_resting(pair: Pair) -> bool:
    return any(off.reason in (DAY_OFF, CLOSED_DAY) for off in pair.absences)


def _is_renewable(off: Absence) -> bool:
    return off.reason == LAPSED_PAPERS and off.start > clock.now()


def _beyond(night: list[Demand], resting: list[int]) -> list[Demand]:
    """The night jobs that take one of the day's crews. A crew whose day off it is may end one."""
    left, resting = [], sorted(resting)
    for demand in sorted(night, key=lambda demand: -demand.size):
        if resting and resting[-1] >= demand.size:
            resting.pop()
        else:
            left.append(demand)
    return left


class _Moment(NamedTuple):
    at: datetime
    needed: Counter[int]
    able: Counter[int]
    short: list[int]
    spare: list[int]


def _moments(
    work: list[Demand], crews: list[tuple[int, list[Absence]]], classes: int
) -> list[_Moment]:
    """Each time at which things get tighter: a job starts, or a crew goes off."""
    moments = []
    for at in sorted({d.start for d in work} | {off.start for _, offs in crews for off in offs}):
        if not (needed := Counter(d.size for d in work if d.start <= at < d.end)):
            continue
        able = Counter(n for n, offs in crews if not any(o.start <= at < o.end for o in offs))
        balances = [able[size] - needed[size] for size in range(classes)]
        # Spare lorries pass down to smaller jobs, and jobs with no lorry pass up to larger cranes.
        short = _unmet([-balance for balance in reversed(balances)])[::-1]
        moments.append(_Moment(at, needed, able, short, _unmet(balances)))
    return moments


def _unmet(amounts: list[int]) -> list[int]:
    """What is left of each positive amount, once the negative ones before it are set against it."""
    left, carried = [], 0
    for amount in amounts:
        left.append(max(0, carried + amount))
        carried = min(0, carried + amount)
    return left


def _load(size: int, moments: list[_Moment], hoped: list[_Moment], all_day: int) -> ClassLoad:
    spares = [moment.spare[size] for moment in moments]
    if not (busy := [moment for moment in moments if moment.needed[size]]):
        return ClassLoad(0, all_day, min([all_day, *spares]), 0, None, 0)
    peak = max(busy, key=lambda moment: (moment.needed[size], -moment.able[size]))
    worst = max(busy, key=lambda moment: moment.short[size])
    return ClassLoad(
        needed=peak.needed[size],
        able=peak.able[size],
        spare=min(spares),
        short=worst.short[size],
        short_at=worst.at if worst.short[size] else None,
        short_if_renewed=max(moment.short[size] for moment in hoped),
    )


def _away(rota: Rota, pairs: Sequence[Pair], first: datetime, last: datetime) -> list[Away]:
    plates = defaultdict(list)
    for pair in pairs:
        for reason in {off.reason for off in _during(pair.absences, first, last)} - {CLOSED_DAY}:
            plates[reason].append(pair.lorry.plate)
    away = [Away(reason_text(reason), plates[reason]) for reason in sorted(plates)]
    manned = {pair.lorry for pair in pairs}
    if unmanned := [lorry.plate for lorry in rota.lorries if lorry not in manned]:
        away.append(Away(Message("No driver"), unmanned))
    return away


def _during(absences: Iterable[Absence], first: datetime, last: datetime) -> list[Absence]:
    return [off for off in absences if off.start < last and off.end > first]
