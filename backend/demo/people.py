"""A user for each role, named after it. None has a password."""

from datetime import timedelta

from sqlalchemy import select

from backend import clock
from backend.accounts.tokens import TokenForm, add_token
from backend.accounts.users import UserForm, add_user
from backend.company import calendar
from backend.dispatching.holdings import holdings_on
from backend.models.accounts import Role
from backend.models.base import db
from backend.models.subcontracting import Subcontractor


def add_visitors() -> None:
    now = clock.now()
    ours = [job for job in holdings_on(calendar.today()).values() if job.driver]
    # The visitor's driver and customer share a job, so a tap by one shows for the other.
    job = min(ours, key=lambda job: (job.start < now, abs(job.start - now)))
    acts_for = {
        Role.DRIVER: job.driver and job.driver.code,
        Role.CUSTOMER: job.order.customer.name,
        Role.SUBCONTRACTOR: db.session.scalar(
            select(Subcontractor.name).order_by(Subcontractor.id)
        ),
    }
    for role in Role:
        user = add_user(UserForm(username=role.value, role=role, acts_for=acts_for.get(role)))
        if role == Role.ADMIN:
            ends = now + timedelta(days=90)
            add_token(
                user, TokenForm(name="Monthly figures", read_only=True, expires_at=ends), None
            )
