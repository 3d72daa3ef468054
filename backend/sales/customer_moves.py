"""What else changes when an order goes to another customer."""

from sqlalchemy import delete, select

from backend.company import audit
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert
from backend.models.accounts import User
from backend.models.base import db
from backend.models.hires import Hire
from backend.models.order_files import OrderFile
from backend.models.sales import ChangeRequest, Order
from backend.sales.tracking import renew_link
from scheduler_engine import Message

_OF_A_FILE = ("customer_id", "from_customer", "name", "file", "by", "added_at")


def forget_last_customer(order: Order, by: User | None) -> None:
    """One customer's words are not for another to read. The order's history keeps them."""
    # Nor must the last customer be able to follow another's job.
    renew_link(order, by)
    db.session.execute(delete(ChangeRequest).filter_by(order_id=order.id))
    clear_alert(AlertKind.CUSTOMER_REQUEST, order.id)
    if order.rating:
        given = " ".join(filter(None, (f"{order.rating}/5", order.rating_comment)))
        audit.record(
            Message("The last customer's rating was removed: {rating}", rating=given), by, order
        )
        order.rating = order.rating_comment = None


def leave_hire(lift: list[Order]) -> None:
    """A hire has one customer. A tandem lift stays whole, as a hire of its own."""
    files = db.session.scalars(select(OrderFile).filter_by(hire_id=lift[0].hire_id)).all()
    own = Hire(weekdays=[lift[0].day.isoweekday()], together=True) if len(lift) > 1 else None
    for order in lift:
        order.hire = own
        for file in files:
            copied = {name: getattr(file, name) for name in _OF_A_FILE}
            db.session.add(OrderFile(order_id=order.id, **copied))
