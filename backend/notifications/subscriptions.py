"""Browsers' push addresses."""

import base64
import re
from fnmatch import fnmatchcase
from typing import Annotated

from cryptography.hazmat.primitives.asymmetric import ec
from pydantic import AfterValidator, ConfigDict, Field
from sqlalchemy import delete, select

from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.config import config
from backend.database import transaction
from backend.errors import Forbidden, Invalid
from backend.forms import FieldError, Form
from backend.language import Language
from backend.models.accounts import Login
from backend.models.base import db
from backend.models.notifications import PushSubscription
from backend.models.sales import Order
from scheduler_engine import Message

MOST_ON_A_LINK = 20
# A sign-in is one browser, whose address changes now and then.
MOST_ON_A_LOGIN = 5
# Strict, so that no URL parser can read another host out of it than the one checked here.
_ENDPOINT = re.compile(r"(https?://[a-z0-9.-]+(?::\d{1,5})?)/[!-\[\]-~]*")


def origin_of(endpoint: str) -> str:
    match = _ENDPOINT.fullmatch(endpoint)
    return match[1] if match else ""


def is_push_service(endpoint: str) -> bool:
    """Without this, anyone signed in could make the server post to any address."""
    origin = origin_of(endpoint)
    return bool(origin) and any(fnmatchcase(origin, known) for known in config().push_services)


def _decoded(text: str) -> bytes:
    return base64.urlsafe_b64decode(text + "==")


def _public_key(text: str) -> str:
    ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), _decoded(text))
    return text


def _auth_secret(text: str) -> str:
    if len(_decoded(text)) != 16:
        raise FieldError(Message("This is not valid."))
    return text


_Base64 = Annotated[str, Field(max_length=200, pattern=r"^[\w=+/-]+$")]


class SubscriptionKeys(Form):
    p256dh: Annotated[_Base64, AfterValidator(_public_key)]
    auth: Annotated[_Base64, AfterValidator(_auth_secret)]


class SubscriptionForm(Form):
    """What a browser's `PushSubscription.toJSON()` gives."""

    model_config = ConfigDict(extra="ignore")

    endpoint: Annotated[str, Field(max_length=2000)]
    keys: SubscriptionKeys


@transaction()
def subscribe(form: SubscriptionForm, owner: Login | Order, language: Language) -> None:
    if not is_push_service(form.endpoint):
        raise Invalid.of({"endpoint": Message("This is not a known push service.")})
    same_browser = PushSubscription.endpoint == form.endpoint
    if isinstance(owner, Login):
        if owner.name:
            raise Forbidden(Message("A program's token gets no notifications."))
        mine, most = {"login_id": owner.id}, MOST_ON_A_LOGIN
        # A phone that changed hands must stop getting the last user's jobs.
        db.session.execute(
            delete(PushSubscription).where(same_browser, PushSubscription.login_id != owner.id)
        )
    else:
        mine, most = {"order_id": owner.id}, MOST_ON_A_LINK
    subscription = db.session.scalar(select(PushSubscription).where(same_browser).filter_by(**mine))
    subscription = subscription or PushSubscription(endpoint=form.endpoint, **mine)
    subscription.p256dh, subscription.auth = form.keys.p256dh, form.keys.auth
    subscription.language = language
    if subscription.id is None and subscription.login_id:
        hint(STAFF_ROOM, Topic.PHONES)
    db.session.add(subscription)
    # The oldest give way, since the newest is the one that someone is holding.
    newest_first = select(PushSubscription).filter_by(**mine).order_by(PushSubscription.id.desc())
    for oldest in db.session.scalars(newest_first.offset(most)).all():
        if oldest is not subscription:
            db.session.delete(oldest)
