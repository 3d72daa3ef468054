"""Several messages to one reader, made into one."""

from datetime import datetime

from sqlalchemy import select

from backend.config import config
from backend.language import translate
from backend.models.base import Json, db
from backend.models.notifications import OutboxMessage
from scheduler_engine import Message

_TOPIC = "bundle-"
# A push holds little. The app has the rest.
_MOST_PUSHED = 5


def as_one(rows: list[Json], title: Message, first_topic: str) -> Json:
    """Takes and gives rows of the outbox, which are already in their reader's language."""
    first, *others = rows = sorted(rows, key=lambda row: row["topic"] != first_topic)
    if not others:
        return first
    language, is_mail = first["payload"]["lang"], "mail_to" in first
    # A notice about the whole says all that its reader needs, but for new links.
    whole = first["topic"] == first_topic
    shown = [row for row in rows if not (whole and row["topic"].startswith("order-"))]
    parts = [_text(row["payload"], is_mail and row is not first) for row in shown]
    if whole:
        parts[0] = first["payload"]["body"]
    if not is_mail and (more := len(parts) - _MOST_PUSHED) > 0:
        parts[_MOST_PUSHED:] = [translate(Message("And {n} more.", n=more), language)]
    payload = {
        "title": translate(title, language),
        # A letter ends with the link of its first part, so that part comes last.
        "body": "\n\n".join([*parts[1:], parts[0]] if is_mail and not whole else parts),
        "covers": [row["topic"] for row in rows],
    }
    return first | {
        # Of its own, so that it replaces no earlier news on the phone.
        "topic": f"{_TOPIC}{first_topic}-{first['due_at'].timestamp():.6f}",
        "payload": first["payload"] | payload,
        "expires_at": max(row["expires_at"] for row in rows),
    }


def topics_in_bundles(since: datetime) -> set[str]:
    """Of the messages that have been sent as parts of others."""
    sent = select(OutboxMessage.payload).where(
        OutboxMessage.topic.startswith(_TOPIC), OutboxMessage.sent_at >= since
    )
    return {topic for payload in db.session.scalars(sent) for topic in payload["covers"]}


def _text(payload: Json, with_link: bool) -> str:
    link = [f"{config().public_url}{payload['path']}"] if with_link and config().public_url else []
    return "\n".join([payload["title"], payload["body"], *link])
