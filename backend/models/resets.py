from datetime import datetime

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from backend.models.base import Numbered


class PasswordReset(Numbered):
    """A mailed link that sets a new password, once."""

    __tablename__ = "password_resets"

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"), index=True)
    token_hash: Mapped[str] = mapped_column(unique=True)
    sent_to: Mapped[str]
    """The link works only while this is still where the account's would go."""
    expires_at: Mapped[datetime]
