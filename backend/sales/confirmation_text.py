"""What a confirmation says, in a letter and on WhatsApp alike."""

from collections.abc import Iterator, Sequence

from backend import clock
from backend.billing.doubts import length_text
from backend.company import calendar
from backend.company.money import money_text
from backend.company.settings import CompanySettings
from backend.company.zones import zone_text
from backend.language import Language, translate
from backend.models.sales import Order
from backend.sales.hire_prices import price_of
from backend.sales.tracking import link_expiry
from scheduler_engine import Message


def confirmation_title(orders: Sequence[Order]) -> Message:
    company = CompanySettings.load().name
    if len(orders) > 1:
        return Message("{company} has taken your {n} orders", company=company, n=len(orders))
    return Message("{company} has taken your order {ref}", company=company, ref=orders[0].ref)


def confirmation_text(
    orders: Sequence[Order], language: Language, site: str | None, most: int | None = None
) -> str:
    """For one customer's orders, of which the first `most` are listed and all are priced.

    Links start with `site`, and there are none without it.
    """
    orders = sorted(orders, key=lambda order: (order.start, order.id))
    facts = [[translate(fact, language) for fact in _facts(order)] for order in orders]
    shared = [fact for fact in facts[0] if all(fact in others for others in facts)]
    parts = [[translate(confirmation_title(orders), language)], shared]
    for order, own in zip(orders[:most], facts, strict=False):
        when = translate(_when(order), language)
        lines = [f"{when} · {order.ref}" if len(orders) > 1 else when]
        lines += [fact for fact in own if fact not in shared]
        if site and order.tracking_token and clock.now() < link_expiry(order):
            link = f"{site}/track/{order.tracking_token}"
            lines.append(translate(Message("Follow it: {link}", link=link), language))
        parts.append(lines)
    if more := len(orders) - len(orders[:most]):
        parts.append([translate(Message("And {n} more.", n=more), language)])
    parts.append([translate(line, language) for line in _price(orders)])
    if phone := CompanySettings.load().phone:
        ring = Message("If anything here is wrong, ring us on {phone}.", phone=phone)
        parts.append([translate(ring, language)])
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _when(order: Order) -> Message:
    day, start = calendar.day_text(order.day, with_year=True), calendar.clock_text(order.start)
    if order.time_open and order.earliest_start and order.latest_start:
        return Message(
            "{day}, starting between {earliest} and {latest}, for {length}",
            day=day,
            earliest=calendar.clock_text(order.earliest_start),
            latest=calendar.clock_text(order.latest_start),
            length=length_text(order.end - order.start),
        )
    same_day = calendar.day_of(order.end) == order.day
    end = calendar.clock_text(order.end) if same_day else calendar.time_text(order.end)
    return Message("{day}, {start} to {end}", day=day, start=start, end=end)


def _facts(order: Order) -> Iterator[Message]:
    if order.customer_ref:
        yield Message("Your order number: {number}", number=order.customer_ref)
    ends = [
        _place(site.name if site else None, address, zone)
        for site, address, zone in (
            (order.pickup_site, order.pickup_address, order.pickup),
            (order.dropoff_site, order.dropoff_address, order.dropoff),
        )
    ]
    if order.lift_only:
        yield Message("Lift only at: {place}", place=ends[1])
        return
    yield Message("From: {place}", place=ends[0])
    for waypoint in order.waypoints:
        yield Message("Via: {place}", place=_place(None, waypoint["address"], waypoint["zone"]))
    yield Message("To: {place}", place=ends[1])


def _place(site: str | None, address: str | None, zone: str) -> Message:
    more = ", ".join(filter(None, (site, address)))
    return (
        Message("{zone} ({address})", zone=zone_text(zone), address=more)
        if more
        else zone_text(zone)
    )


def _price(orders: Sequence[Order]) -> Iterator[Message]:
    if (whole := price_of(orders)) is None:
        yield Message("The office will give you the price.")
        return
    price: Message | str = money_text(whole.total, whole.currency)
    if whole.tax:
        tax = money_text(whole.tax, whole.currency)
        price = Message("{price}, including tax of {tax}", price=price, tax=tax)
    many = len(orders) > 1
    yield Message("Total: {price}", price=price) if many else Message("Price: {price}", price=price)
    if all(order.agreed_price is not None for order in orders):
        yield Message("This price is agreed. Tolls, parking and other extras are added.")
    else:
        yield Message(
            "This is for the hours booked. The bill follows the hours worked, plus any extras."
        )
