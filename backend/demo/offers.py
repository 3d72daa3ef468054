"""The demo's offers: those behind its hired jobs, and some that are still to be settled."""

from datetime import date, datetime, time, timedelta
from random import Random

from sqlalchemy import select

from backend import clock
from backend.company import calendar
from backend.database import transaction
from backend.demo.fleet import made_up_name
from backend.demo.trade import Trade
from backend.dispatching.holdings import assignments
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.offers import Offer, OfferState
from backend.models.sales import Order
from backend.subcontracting.answers import AnswerForm, answer_offer
from backend.subcontracting.due import run_due
from backend.subcontracting.excess import send_out
from backend.subcontracting.lookup import excess_on, live_offer, offers_of
from backend.subcontracting.ranking import active_pool, candidates, still_to_ask
from scheduler_engine import Message

_REASONS = ("No lorry free that day", "Crane in the workshop", None)


@transaction()
def add_past_offers(random: Random) -> None:
    """Each hired job was declined by whoever was cheaper than its holder."""
    pool = active_pool()
    offered = select(Offer.order_id)
    for job in assignments(Assignment.subcontractor_id.is_not(None), Order.id.not_in(offered)):
        moment = job.created_at
        for candidate in candidates(job.order, pool):
            took_it = candidate.subcontractor is job.subcontractor
            sent_at, moment = moment, moment + timedelta(minutes=random.randint(2, 20))
            offer = Offer(
                order=job.order,
                subcontractor=candidate.subcontractor,
                job=job if took_it else None,
                ton_metres=candidate.ton_metres,
                price=job.hired_price if took_it else candidate.price,
                state=OfferState.ACCEPTED if took_it else OfferState.DECLINED,
                reason=None if took_it else random.choice(_REASONS),
                created_at=sent_at,
                sent_at=sent_at,
                expires_at=sent_at + timedelta(minutes=30),
                closed_at=moment,
            )
            db.session.add(offer)
            if took_it:
                break


def settle_offers(day: date, random: Random) -> None:
    """Moves the stopped clock on until each of the day's excess orders has found a taker."""
    ignored: set[Offer] = set()
    while waiting := [offer for order in excess_on(day) if (offer := live_offer(order))]:
        # The shortest time to answer is longer than this, so a new offer is still open.
        clock.set_to(clock.now() + timedelta(minutes=4))
        for offer in waiting:
            if offer in ignored:
                continue
            others = still_to_ask(offer.order, offers_of(offer.order), active_pool())
            if not others or random.random() < 0.5:
                _accept(offer, random)
            elif random.random() < 0.6:
                answer_offer(offer, AnswerForm(accept=False, reason=random.choice(_REASONS)), None)
            else:
                ignored.add(offer)
        run_due()


@transaction()
def leave_offers_open(trade: Trade, random: Random) -> None:
    """The visiting subcontractor has one job and one offer. Nobody has a crane for the last."""
    start = _later_on()
    taken, waiting, too_heavy = (trade.order_at(start) for _ in range(3))
    waiting.max_gvw_t = 30
    by_hand = Message("A planner sent it out: {reason}", reason="Keep a lorry spare for late calls")
    too_large = Message("None of our cranes is large enough.")
    lifts = ((taken, 3, by_hand), (waiting, 6, by_hand), (too_heavy, 24, too_large))
    for order, lift_t, reason in lifts:
        order.lift_t, order.radius_m, order.payload_t, order.kept_out = lift_t, 8, lift_t, True
        db.session.flush()
        send_out(order, reason, None)
    _accept(offers_of(taken)[-1], random)
    answer_offer(offers_of(waiting)[-1], AnswerForm(accept=False, reason=_REASONS[0]), None)


def _later_on() -> datetime:
    """Today if there is time. Tomorrow is left for the visitor to plan."""
    start = clock.now().replace(minute=0, second=0, microsecond=0) + timedelta(hours=3)
    if calendar.day_of(start) == calendar.today():
        return start
    return calendar.at(calendar.today() + 2 * calendar.ONE_DAY, time(9))


def _accept(offer: Offer, random: Random) -> None:
    plate, driver = f"SC {random.randint(1000, 9999)}", made_up_name(random.randint(31, 70))
    answer_offer(offer, AnswerForm(accept=True, plate=plate, driver=driver), None)
