"""What the office and the customer are told of requests for a price, and of quotes."""

from sqlalchemy import select

from backend.company import calendar
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.company.money import money_text
from backend.company.settings import CompanySettings
from backend.language import as_lines
from backend.models.accounts import STAFF, User
from backend.models.base import db
from backend.models.quotes import PriceRequest, Quotation
from backend.notifications.outbox import Notice, mail, push_to_users
from backend.sales.quote_form import tax_of
from scheduler_engine import Message

_LIST = "/orders/quotes"


def hint_quotes() -> None:
    """Not as orders, or a stranger could have every open board fetch its day again."""
    hint(STAFF_ROOM, Topic.CUSTOMERS)


def tell_of_request(request: PriceRequest) -> None:
    title = Message("{name} asks for a price", name=request.company or request.name)
    body = Message("{load}, at {place}", load=request.load, place=request.dropoff)
    _tell_office(Notice(title, body, _LIST, "price-requests"))


def tell_of_answer(
    quote: Quotation, title: Message, more: Message | None = None, but: User | None = None
) -> None:
    body = as_lines([_summary(quote), *([more] if more else [])])
    _tell_office(Notice(title, body, f"{_LIST}/{quote.id}", f"quote-{quote.id}"), but)


def customers_notice(quote: Quotation) -> Notice:
    """The link follows its last line."""
    firm = CompanySettings.load().name
    closing = Message("Read it and answer by {day}:", day=calendar.day_text(quote.valid_until))
    title = Message("Quote {ref} from {firm}", ref=quote.ref, firm=firm)
    return Notice(title, as_lines([_summary(quote), closing]), quote.path, f"quote-{quote.id}")


def _summary(quote: Quotation) -> Message:
    when = calendar.time_text(quote.start)
    if len(quote.times) > 1:
        when = Message("{count} days from {start}", count=len(quote.times), start=when)
    if quote.lorries > 1:
        when = Message("{count} lorries, {when}", count=quote.lorries, when=when)
    total = money_text(quote.price + tax_of(quote), quote.old_currency)
    if quote.tax_percent:
        return Message("{when}: {price} with tax", when=when, price=total)
    return Message("{when}: {price}", when=when, price=total)


def _tell_office(notice: Notice, but: User | None = None) -> None:
    """Sales as well as the planners."""
    who = User.role.in_(STAFF) & User.id.is_distinct_from(but and but.id)
    push_to_users(who, notice)
    readers = db.session.scalars(select(User).where(who, User.active))
    # Several users may share the office's mailbox.
    for user in {user.email.lower(): user for user in readers if user.email}.values():
        mail(str(user.email), notice, user.language)
