from datetime import datetime
from enum import StrEnum

from sqlalchemy import ForeignKey, String, exists
from sqlalchemy.orm import Mapped, mapped_column, relationship

from backend import clock
from backend.language import Language
from backend.models.base import Numbered
from backend.models.fleet import Driver


class Role(StrEnum):
    ADMIN = "admin"
    PLANNER = "planner"
    SALES = "sales"
    DRIVER = "driver"
    CUSTOMER = "customer"
    SUBCONTRACTOR = "subcontractor"


PLANNERS = frozenset({Role.ADMIN, Role.PLANNER})
STAFF = PLANNERS | {Role.SALES}


class User(Numbered):
    __tablename__ = "users"

    username: Mapped[str]
    key: Mapped[str] = mapped_column(unique=True)
    password_hash: Mapped[str | None]
    """None for someone who signs in only by a one-time code."""
    role: Mapped[Role]
    language: Mapped[Language | None] = mapped_column(String)
    email: Mapped[str | None]
    """Staff and customers only."""
    active: Mapped[bool] = mapped_column(default=True)
    driver_id: Mapped[int | None] = mapped_column(ForeignKey("drivers.id"), index=True)
    customer_id: Mapped[int | None] = mapped_column(ForeignKey("customers.id"), index=True)
    subcontractor_id: Mapped[int | None] = mapped_column(
        ForeignKey("subcontractors.id"), index=True
    )


MAY_SIGN_IN = User.active & ~exists().where(Driver.id == User.driver_id, ~Driver.active)
"""Retiring a driver ends their sign-ins, but a sheet imported by 0.1.0 left them open."""


class Login(Numbered):
    """One signed-in browser, or one program's token."""

    __tablename__ = "logins"

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"), index=True)
    token_hash: Mapped[str] = mapped_column(unique=True)
    device: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=clock.now)
    seen_at: Mapped[datetime] = mapped_column(default=clock.now)
    ended_at: Mapped[datetime | None]
    name: Mapped[str | None]
    """Only a program's token has one. It then never lapses for lack of use."""
    read_only: Mapped[bool] = mapped_column(default=False, server_default="0")
    expires_at: Mapped[datetime | None]

    user: Mapped[User] = relationship(lazy="joined")


def is_customer(by: User | None) -> bool:
    """None is the system, or a command."""
    return by is not None and by.role == Role.CUSTOMER
