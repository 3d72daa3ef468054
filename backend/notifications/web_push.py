"""Hands one encrypted message to a push service."""

import hashlib
import json
import threading
import time
from collections.abc import Callable
from datetime import UTC
from email.utils import parsedate_to_datetime
from functools import lru_cache, partial

import requests
from pywebpush import WebPusher

from backend import clock
from backend.config import config
from backend.models.notifications import OutboxMessage, PushSubscription
from backend.notifications.keys import PushKey
from backend.notifications.outcome import Outcome, Verdict
from backend.notifications.subscriptions import is_push_service

TIMEOUT_SECONDS = 10
# Apple asks for no more than one new JWT an hour.
_JWT_REUSE_SECONDS = 6 * 3600
_MOST_BODY_BYTES = 1200
_thread = threading.local()


def contact() -> str:
    """Whom a push service may write to about this server."""
    settings = config()
    if address := settings.push_contact:
        return address if ":" in address else f"mailto:{address}"
    if (settings.public_url or "").startswith("https://"):
        return "https://" + str(settings.public_url).split("/")[2].split(":")[0]
    return "mailto:dispatch@example.com"


def prepare(message: OutboxMessage, browser: PushSubscription) -> Callable[[], Outcome]:
    """Reads all it needs now, so that the sending itself touches no database."""
    if not is_push_service(browser.endpoint):
        return partial(Outcome, Verdict.REFUSED, "not a known push service")
    period = int(time.time() // _JWT_REUSE_SECONDS)
    headers = {
        "Authorization": _authorization(
            PushKey.load().private_pem, message.lane, contact(), period
        ),
        "Urgency": "high",
        "Topic": hashlib.sha256(message.topic.encode()).hexdigest()[:32],
        "X-WNS-Cache-Policy": "cache",
        "TTL": str(max(1, int((message.expires_at - clock.now()).total_seconds()))),
    }
    keys = {"p256dh": browser.p256dh, "auth": browser.auth}
    return partial(_post, browser.endpoint, keys, _declarative_payload(message), headers)


@lru_cache(maxsize=64)
def _authorization(private_pem: str, origin: str, subject: str, period: int) -> str:
    claims = {"aud": origin, "sub": subject, "exp": (period + 2) * _JWT_REUSE_SECONDS}
    return str(PushKey(private_pem=private_pem).vapid().sign(claims)["Authorization"])


def _declarative_payload(message: OutboxMessage) -> bytes:
    # Safari shows this form by itself, so a slow service worker cannot cost the subscription.
    payload = message.payload
    notification = {
        "title": payload["title"][:150],
        "body": payload["body"].encode()[:_MOST_BODY_BYTES].decode(errors="ignore"),
        "navigate": (config().public_url or "") + payload["path"],
        "tag": message.topic,
        "lang": payload["lang"],
    }
    return json.dumps({"web_push": 8030, "notification": notification}, ensure_ascii=False).encode()


class _NoRedirects(requests.Session):
    def get_redirect_target(self, resp: requests.Response) -> None:
        return None


def _post(endpoint: str, keys: dict[str, str], data: bytes, headers: dict[str, str]) -> Outcome:
    if not hasattr(_thread, "session"):
        _thread.session = _NoRedirects()
    pusher = WebPusher({"endpoint": endpoint, "keys": keys}, requests_session=_thread.session)
    try:
        answer = pusher.send(data, headers, timeout=TIMEOUT_SECONDS)
    except requests.Timeout:
        return Outcome(Verdict.RETRY, f"no answer in {TIMEOUT_SECONDS} s")
    except requests.RequestException as error:
        # The error's text holds the endpoint, which is a secret.
        return Outcome(Verdict.RETRY, type(error).__name__)
    return _judge(answer)


def _judge(answer: requests.Response) -> Outcome:
    status, error = answer.status_code, f"HTTP {answer.status_code}"
    if 200 <= status < 300:
        return Outcome(Verdict.SENT)
    if status in (404, 410):
        return Outcome(Verdict.GONE, error)
    if status in (401, 403):
        return Outcome(Verdict.UNAUTHORISED, error)
    if status in (408, 429) or status >= 500:
        return Outcome(Verdict.RETRY, error, _retry_after(answer.headers.get("Retry-After", "")))
    return Outcome(Verdict.REFUSED, error)


def _retry_after(header: str) -> float | None:
    if header.strip().isdecimal():
        return float(header)
    try:
        moment = parsedate_to_datetime(header)
    except ValueError:
        return None
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - clock.now()).total_seconds()
