"""What often reaches the office only after the job: the customer's number, or a price."""

from typing import Annotated

from pydantic import Field

from backend.billing.forms import Sum
from backend.billing.unbilled import BillableJob, unbilled_job, unbilled_jobs
from backend.database import transaction
from backend.dispatching.final import refuse_if_invoiced
from backend.errors import Conflict, Invalid
from backend.forms import Form, Name
from backend.models.accounts import User
from backend.models.base import db
from backend.models.sales import Order
from backend.sales.order_form import form_of
from backend.sales.orders import change_order, naming
from scheduler_engine import Message


class BillDetailsForm(Form):
    """What is left out stays as it is, and null clears it."""

    customer_ref: Name | None = None
    agreed_price: Annotated[Sum, Field(ge=0)] | None = None
    whole_hire: bool = Field(
        False, description="The hire's other jobs that wait to be billed get the number too"
    )


@transaction()
def set_bill_details(order: Order, form: BillDetailsForm, by: User | None) -> BillableJob:
    refuse_if_invoiced(order)
    given = form.model_dump(exclude_unset=True, exclude={"whole_hire"})
    change_order(order, form_of(order, **given), by)
    if (job := unbilled_job(order.id)) is None:
        raise Conflict(Message("Order {ref} is not waiting to be billed.", ref=order.ref))
    if "agreed_price" in given and job.net < 0:
        too_low = Message("A discount cannot be more than the job's price.")
        raise Invalid.of({"agreed_price": too_low})
    if form.whole_hire and order.hire_id:
        same = (Order.hire_id == order.hire_id, Order.customer_id == order.customer_id)
        for other in [db.session.get_one(Order, one.order_id) for one in unbilled_jobs(*same)]:
            with naming(other):
                change_order(other, form_of(other, customer_ref=order.customer_ref), by)
    return job
