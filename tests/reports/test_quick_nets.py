"""The revenue report prices plain tickets by a short way, which must agree with To bill."""

from datetime import timedelta
from random import Random

from backend import clock
from backend.billing.corrections import CorrectionForm, correct_job
from backend.billing.nets import unbilled_nets
from backend.billing.unbilled import unbilled_jobs
from backend.models.invoices import Basis
from backend.models.sales import Order
from backend.sales.orders import cancel_order
from tests.support.bills import held, rate_card, report, sign, tap_again
from tests.support.firm import DAY, at

SHIFTS = (("05:00", "08:00"), ("09:00", "13:00"), ("13:30", "17:00"), ("20:00", "23:30"))
# On each side of every line that the long way draws.
ARRIVALS = (-200, -31, -30, -10, 0, 0, 0, 10, 44, 45, 46, 100)
ENDS = (-170, -20, 0, 0, 14, 40, 55, 89, 91, 121, 400)


def test_the_short_way_gives_what_to_bill_has_for_every_kind_of_ticket(firm):
    random = Random(5)
    rate_card(minimum_hours=1), rate_card(ton_metres=50, day_rate="3000", half_day_rate="1700")
    for number in range(72):
        day, (start, end) = DAY + timedelta(days=number // 4), SHIFTS[number % 4]
        price = {"agreed_price": "1234.56"} if number % 11 == 0 else {}
        order = held(firm, start, end, day, ton_metres=random.choice((24, 24, 50, 80)), **price)
        arrived = at(start, day) + timedelta(minutes=random.choice(ARRIVALS), seconds=0.6)
        done = max(arrived, at(end, day) + timedelta(minutes=random.choice(ENDS), seconds=59.7))
        if number % 17 == 0:
            clock.set_to(at(start, day) - timedelta(hours=random.choice((1, 30))))
            cancel_order(order, None)
            continue
        if number % 13:
            report(order, "on_site", arrived)
        report(order, "done", done)
        if number % 7 == 0:
            report(order, "ticket", done, extras=[{"kind": "toll", "amount": "45"}])
        if number % 5 == 0:
            sign(order)
        if number % 10 == 0:
            tap_again(order, "done", done + timedelta(minutes=20))
        if number % 19 == 0:
            correct_job(order.id, CorrectionForm(waived=number == 19, extras=[]), None)

    jobs = unbilled_jobs()
    quick = {key[0]: (net, priced) for key, net, priced, _ in unbilled_nets([], [Order.id])}
    assert quick == {job.order_id: (job.net, job.ton_metres is not None) for job in jobs}
    kinds = {"ticket", "no-ticket", "doubtful", "signed", "booked-start", "until-next", "cancelled"}
    assert {job.basis for job in jobs} >= {Basis(kind) for kind in kinds}
