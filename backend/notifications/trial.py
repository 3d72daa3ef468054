"""The test notification."""

from datetime import timedelta

from backend.database import transaction
from backend.errors import Conflict
from backend.models.accounts import Login
from backend.notifications.outbox import Notice, push_to_users
from scheduler_engine import Message


@transaction()
def send_test_notification(login: Login) -> None:
    title, body = Message("Notifications work"), Message("News will reach you like this.")
    notice = Notice(title, body, "/", "test", lifetime=timedelta(minutes=10))
    if not push_to_users(Login.id == login.id, notice):
        raise Conflict(Message("Notifications are not on here. Reload the page and turn them on."))
