"""What has happened to the demo's rates since its orders were booked."""

from datetime import timedelta
from decimal import Decimal

from sqlalchemy import select

from backend.billing.booked_terms import fix_open_terms
from backend.billing.corrections import CorrectionForm, correct_job
from backend.billing.rates import RateCardForm, save_rate_card
from backend.billing.unbilled import unbilled_jobs
from backend.company import calendar
from backend.database import transaction
from backend.models.base import db
from backend.models.rates import RateCard
from backend.models.sales import Order


@transaction()
def change_rates() -> None:
    today = calendar.today()
    fix_open_terms()
    sound = (
        job
        for job in unbilled_jobs(Order.day == today - timedelta(days=4))
        if not job.needs_checking and job.end - job.start > timedelta(hours=5)
    )
    if waited := next(sound, None):
        correct_job(waited.order_id, CorrectionForm(waiting_minutes=45), by=None)
    for card in db.session.scalars(select(RateCard).filter_by(customer_id=None)).all():
        form = RateCardForm.model_validate(card, from_attributes=True)
        dearer = form.model_copy(update={"hourly_rate": card.hourly_rate + Decimal(40)})
        if card.ton_metres == 80:
            save_rate_card(dearer, None, card.id)
        elif card.ton_metres == 24:
            later = (today + timedelta(days=45)).replace(day=1)
            save_rate_card(dearer.model_copy(update={"starts_on": later}), None)
