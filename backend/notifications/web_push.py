"""Hands one encrypted message to a push service."""

import json
import logging
import os
import re
import threading
import time
from collections.abc import Callable
from datetime import UTC
from email.utils import parsedate_to_datetime
from functools import lru_cache, partial
from typing import Any
from urllib.parse import urlsplit
from urllib.request import (  # type: ignore[attr-defined]
    getproxies_environment,
    proxy_bypass_environment,
)

import requests
from pywebpush import WebPusher

from backend import clock
from backend.config import config
from backend.models.notifications import OutboxMessage, PushSubscription
from backend.notifications.contacts import read_contact
from backend.notifications.keys import PushKey
from backend.notifications.outcome import Outcome, Verdict
from backend.notifications.subscriptions import is_push_service

log = logging.getLogger(__name__)

TIMEOUT_SECONDS = 10
UNUSABLE_CONTACT = "CLOE_PUSH_CONTACT must be one e-mail address or one web address."
# Apple asks for no more than one new JWT an hour.
_JWT_REUSE_SECONDS = 6 * 3600
_MOST_BODY_BYTES = 1200
# Encryption adds 103, and every service takes 2,500.
_MOST_BYTES = 2300
_thread = threading.local()


def contact() -> str:
    """Whom a push service may write to about this server."""
    return _first_usable(config().push_contact, config().public_url or "")


@lru_cache(maxsize=1)
def _first_usable(setting: str | None, public_url: str) -> str:
    """A slip in the setting must not cost a driver their pushes. It is logged once."""
    site = read_contact(public_url) if public_url.startswith("https://") else None
    chosen = read_contact(setting) if setting else None
    if setting and not chosen:
        log.error(UNUSABLE_CONTACT)
    return chosen or site or "mailto:dispatch@example.com"


def authorization(origin: str) -> str:
    """The signed header for one push service."""
    period = int(time.time() // _JWT_REUSE_SECONDS)
    return _authorization(PushKey.load().private_pem, origin, contact(), period)


def prepare(message: OutboxMessage, browser: PushSubscription) -> Callable[[], Outcome]:
    """Reads all it needs now, so that the sending itself touches no database."""
    if not is_push_service(browser.endpoint):
        return partial(Outcome, Verdict.REFUSED, "not a known push service")
    # No Topic: with one, Google's service keeps only four for a phone that is off, and slows down
    # after a burst. A browser replaces older news itself, by its tag, though iOS shows both.
    headers = {
        "Authorization": authorization(message.lane),
        "Urgency": "high",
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
    queued_at = int(message.created_at.timestamp() * 1000)
    notification = {
        "title": payload["title"][:150],
        "navigate": (config().public_url or "") + payload["path"],
        "tag": message.topic,
        "lang": payload["lang"],
        "timestamp": queued_at,
        "renotify": True,
        "requireInteraction": message.topic.startswith("hold-"),
        "data": {"navigate": payload["path"], "queuedAt": queued_at},
        # This wakes the service worker. Safari 18 reads it here, and the standard one level up.
        "mutable": True,
    }
    body = payload["body"].encode()[:_MOST_BODY_BYTES].decode(errors="ignore")
    while True:
        push = {"web_push": 8030, "mutable": True, "notification": notification | {"body": body}}
        text = json.dumps(push, ensure_ascii=False, separators=(",", ":")).encode()
        if len(text) <= _MOST_BYTES or not body:
            return text
        # JSON spells some characters in up to six bytes.
        body = body[: len(body) * 3 // 4]


class _Session(requests.Session):
    """Follows no redirect, and takes its proxy from the environment alone.

    requests would also ask the system, which on macOS crashes a forked process.
    """

    def __init__(self) -> None:
        super().__init__()
        self.trust_env = False
        self.verify = os.getenv("REQUESTS_CA_BUNDLE") or os.getenv("CURL_CA_BUNDLE") or True

    def send(self, request: requests.PreparedRequest, **options: Any) -> requests.Response:
        options["proxies"] = _proxies_for(request.url or "")
        return super().send(request, **options)

    def get_redirect_target(self, resp: requests.Response) -> None:
        return None


def _proxies_for(url: str) -> dict[str, str]:
    proxies = getproxies_environment()
    return {} if proxy_bypass_environment(urlsplit(url).netloc, proxies) else proxies


def _post(endpoint: str, keys: dict[str, str], data: bytes, headers: dict[str, str]) -> Outcome:
    if not hasattr(_thread, "session"):
        _thread.session = _Session()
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
    status = answer.status_code
    if 200 <= status < 300:
        return Outcome(Verdict.SENT)
    error = f"HTTP {status} {_reason(answer)}".strip()
    if status in (404, 410):
        return Outcome(Verdict.GONE, error)
    if status == 413:
        return Outcome(Verdict.REFUSED, error)
    # Windows throttles with 406. The rest is for a person to look at: Apple answers the sender's
    # own faults with 400, and a redirect or an odd status may be a proxy in the way.
    passing = status in (406, 408, 429) or status >= 500
    wait = _retry_after(answer.headers.get("Retry-After", ""))
    return Outcome(Verdict.RETRY if passing else Verdict.UNAUTHORISED, error, wait)


def _reason(answer: requests.Response) -> str:
    """Apple's one word, such as BadJwtToken. Any more of an answer might quote the endpoint."""
    found = re.search(rb'"reason"\s*:\s*"([A-Za-z]{1,40})"', answer.content[:1000])
    return found[1].decode() if found else ""


def _retry_after(header: str) -> float | None:
    if header.strip().isdecimal():
        return float(header)
    try:
        moment = parsedate_to_datetime(header)
    except ValueError:
        return None
    seconds = (moment.replace(tzinfo=moment.tzinfo or UTC) - clock.now()).total_seconds()
    return seconds if seconds > 0 else None
